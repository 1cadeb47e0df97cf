import { strictEqual } from 'node:assert';
import { listing } from '../catalogue.js';
import { evaluateIn, openInAll } from '../contenders.js';
import type { Job } from '../job.js';

const TEXT =
  'Pick any card from the deck and keep it well hidden, then watch my hands as closely as you ever can.';

export const clickJob: Job = {
  name: 'click by selector',
  rounds: 41,
  target: 0.35,
  async prepare(contenders, site) {
    await openInAll(
      contenders,
      site.page('/button', `<button onclick="textContent++">0</button>${listing(30)}`),
    );
    const clicks = { sleight: 0, puppeteer: 0, playwright: 0, bare: 0 };
    return {
      run: {
        sleight: () => contenders.sleight.tab.query('button').click(),
        puppeteer: () => contenders.puppeteer.page.locator('button').click(),
        playwright: () => contenders.playwright.page.locator('button').click(),
        async bare() {
          const { page } = contenders.bare;
          const box = await page.evaluate("document.querySelector('button').getBoundingClientRect()");
          const press = { x: box.x + 5, y: box.y + 5, button: 'left', clickCount: 1 };
          await Promise.all(
            [{ type: 'mouseMoved', button: 'none' }, { type: 'mousePressed' }, { type: 'mouseReleased' }].map(
              (event) => page.send('Input.dispatchMouseEvent', { ...press, ...event }),
            ),
          );
        },
      },
      check: async (_, name) =>
        strictEqual(
          await evaluateIn(contenders, name, "+document.querySelector('button').textContent"),
          ++clicks[name],
        ),
    };
  },
};

export const typeJob: Job = {
  name: `type ${TEXT.length} characters`,
  rounds: 15,
  target: 0.5,
  async prepare(contenders, site) {
    await openInAll(contenders, site.page('/field', '<input id="field" size="100">'));
    return {
      run: {
        sleight: () => contenders.sleight.tab.query('input').type(TEXT),
        puppeteer: () => contenders.puppeteer.page.type('input', TEXT),
        playwright: () => contenders.playwright.page.locator('input').pressSequentially(TEXT),
        async bare() {
          const { page } = contenders.bare;
          await page.evaluate('field.focus()');
          const events = [...TEXT].flatMap((key) => [
            { type: 'keyDown', key, text: key },
            { type: 'keyUp', key },
          ]);
          await Promise.all(events.map((event) => page.send('Input.dispatchKeyEvent', event)));
        },
      },
      check: async (_, name) =>
        strictEqual(await evaluateIn(contenders, name, "[field.value, field.value = ''][0]"), TEXT),
    };
  },
};
