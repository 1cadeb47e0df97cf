import type { Session } from '../cdp/session.js';
import { ignore } from '../common/errors.js';
import type { Point } from '../common/geometry.js';
import type { Gesture } from './gesture.js';
import { BUTTON_HOLD, between, minimumJerk, SAMPLE_INTERVAL } from './human/mouse-path.js';
import type { KeyboardDevice } from './keyboard-device.js';

/** Where each finger is, at a time. With none, they have all been lifted. */
interface Contact {
  at: number;
  fingers: Point[];
}

/** A tab's touch screen. No finger stays down between calls. */
export class TouchDevice {
  readonly #session: Session;
  readonly #keyboard: KeyboardDevice;

  constructor(session: Session, keyboard: KeyboardDevice) {
    this.#session = session;
    this.#keyboard = keyboard;
  }

  tap(point: Point, gesture: Gesture): Promise<void> {
    const hold = gesture.person?.random.draw(BUTTON_HOLD) ?? 0;
    return this.#touch(
      [
        { at: 0, fingers: [point] },
        { at: hold, fingers: [] },
      ],
      gesture,
    );
  }

  /** Moves each finger from its first point to its second. */
  slide(ways: [from: Point, to: Point][], duration: number, gesture: Gesture): Promise<void> {
    const { person } = gesture;
    const bow = person ? 0.04 * person.random.normal() : 0;
    const samples = Math.max(Math.ceil(duration / SAMPLE_INTERVAL), 2);
    const contacts = Array.from({ length: samples + 1 }, (_, sample): Contact => {
      const share = person ? minimumJerk(sample / samples) : sample / samples;
      const arc = bow * 4 * share * (1 - share);
      const fingers = ways.map(([from, to]) => {
        const { x, y } = between(from, to, share);
        return { x: x - (to.y - from.y) * arc, y: y + (to.x - from.x) * arc };
      });
      return { at: (duration * sample) / samples, fingers };
    });
    return this.#touch([...contacts, { at: duration, fingers: [] }], gesture);
  }

  async #touch(contacts: Contact[], gesture: Gesture): Promise<void> {
    let isDown = false;
    const send = ({ fingers }: Contact): Promise<unknown> => {
      const whileDown = isDown ? 'touchMove' : 'touchStart';
      isDown = fingers.length > 0;
      return this.#session.send('Input.dispatchTouchEvent', {
        type: isDown ? whileDown : 'touchEnd',
        touchPoints: fingers.map(({ x, y }, id) => ({ x, y, id })),
        modifiers: this.#keyboard.modifiers,
      });
    };
    try {
      await gesture.play(contacts, send);
    } finally {
      if (isDown)
        await this.#session
          .send('Input.dispatchTouchEvent', { type: 'touchCancel', touchPoints: [] })
          .catch(ignore);
    }
  }
}
