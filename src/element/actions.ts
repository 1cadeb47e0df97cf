import type { WaitOptions } from '../common/deadline.js';
import { NotYet } from '../runtime/polling.js';
import { boxOf } from './geometry.js';
import type { Target } from './target.js';

export function click(target: Target, options: WaitOptions): Promise<unknown> {
  return target.call('click on', options, (deadline) =>
    target.withMatch('visible', deadline, async (pin) => {
      const [node] = await pin.world.describe('elements', [pin.id]);
      await pin.world.realm.session.send('DOM.scrollIntoViewIfNeeded', {
        backendNodeId: node?.backendNodeId,
      });
      const box = await boxOf(pin);
      if (!box) return new NotYet('it is not visible.');
      const at = {
        x: box.x + box.width / 2,
        y: box.y + box.height / 2,
        button: 'left',
        clickCount: 1,
      } as const;
      const { session } = pin.world.frame.tree.main;
      const types = ['mousePressed', 'mouseReleased'] as const;
      return Promise.all(types.map((type) => session.send('Input.dispatchMouseEvent', { type, ...at })));
    }),
  );
}

export function enterText(
  target: Target,
  how: 'fill' | 'type',
  text: string,
  options: WaitOptions,
): Promise<void> {
  return target.call(`${how} into`, options, (deadline) =>
    target.withMatch('visible', deadline, async ({ world, id }) => {
      await world.call('beginEditing', id, how === 'fill');
      const { session } = world.frame.tree.main;
      if (how === 'fill') await session.send('Input.insertText', { text });
      for (const key of how === 'type' ? text : '') {
        await session.send('Input.dispatchKeyEvent', { type: 'keyDown', key, text: key });
        await session.send('Input.dispatchKeyEvent', { type: 'keyUp', key });
      }
    }),
  );
}
