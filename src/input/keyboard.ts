import { ignore } from '../common/errors.js';
import { checkArgument, checkOptions, listOf, nonEmptyString, oneOf, string } from '../common/options.js';
import { type ActionOptions, actionRules, type Devices } from './devices.js';
import type { Gesture } from './gesture.js';
import { KEY_GAP } from './human/typing.js';
import { type InputOptions, inputRules } from './humanize.js';
import { type Chord, graphemesOf } from './keymap.js';
import type { KeyboardLayout } from './layouts.js';

export const keyboardLayout = oneOf('us', 'de', 'fr');

/** Sends keys to whatever has the focus. */
export class Keyboard {
  readonly #devices: Devices;

  /** @internal */
  constructor(devices: Devices) {
    this.#devices = devices;
  }

  /** Decides which physical key, and which `code` and `keyCode`, each character comes from. */
  get layout(): KeyboardLayout {
    return this.#devices.keyboard.layout;
  }

  set layout(layout: KeyboardLayout) {
    checkArgument('layout', 'the value', layout, keyboardLayout);
    this.#devices.keyboard.layout = layout;
  }

  /**
   * Presses and releases a key or a chord.
   *
   * @example
   * await tab.keyboard.press('ControlOrMeta+A');
   */
  async press(keys: string, options: ActionOptions = {}): Promise<void> {
    const chord = this.#chord('press', keys, options);
    await this.#devices.direct('the key press', options, (action) =>
      pressChord(this.#devices, chord, action),
    );
  }

  /** Holds a key down until `up`, with Shift if its character needs that. A second `down` is an auto-repeat. */
  async down(key: string, options: ActionOptions = {}): Promise<void> {
    const { held, key: last } = this.#chord('down', key, options);
    const { keyboard } = this.#devices;
    await this.#devices.direct('the key press', options, () =>
      Promise.all([...held, last].map((each) => keyboard.down(each))),
    );
  }

  async up(key: string, options: ActionOptions = {}): Promise<void> {
    const { held, key: last } = this.#chord('up', key, options);
    const { keyboard } = this.#devices;
    await this.#devices.direct('the key release', options, () =>
      Promise.all([last, ...held.reverse()].map((each) => keyboard.up(each))),
    );
  }

  /** Types text key by key. What has no key on the layout, such as an emoji, is inserted. */
  async type(text: string, options: ActionOptions = {}): Promise<void> {
    checkArgument('type', 'the text', text, string);
    checkOptions('type', options, actionRules);
    this.#devices.noteTyping(text);
    await this.#devices.direct(
      'typing',
      options,
      (action) => this.#devices.keyboard.type(graphemesOf(text), action),
      text.length,
    );
  }

  /** Puts text in at once, with an `input` event and no key events. */
  async insertText(text: string, options: InputOptions = {}): Promise<void> {
    checkArgument('insertText', 'the text', text, string);
    checkOptions('insertText', options, inputRules);
    this.#devices.noteTyping(text);
    await this.#devices.direct('inserting the text', options, () => this.#devices.keyboard.insert(text));
  }

  /**
   * Enters text as an input method does: each draft is shown in turn, and the last is committed.
   *
   * @example
   * await tab.keyboard.compose(['n', 'に', 'にほん', '日本']);
   */
  async compose(drafts: string[], options: InputOptions = {}): Promise<void> {
    checkArgument('compose', 'the drafts', drafts, listOf(nonEmptyString));
    checkOptions('compose', options, inputRules);
    this.#devices.noteTyping(drafts.at(-1) ?? '');
    const { keyboard } = this.#devices;
    await this.#devices.direct('composing the text', options, async (action) => {
      try {
        for (const draft of drafts) {
          await action.deadline.race(keyboard.compose(draft));
          await action.hesitate(KEY_GAP);
        }
      } catch (error) {
        await keyboard.compose('').catch(ignore);
        throw error;
      }
      if (drafts.length > 0) await keyboard.insert(drafts.at(-1) as string);
    });
  }

  #chord(call: string, keys: string, options: ActionOptions): Chord {
    checkArgument(call, 'the key', keys, nonEmptyString);
    checkOptions(call, options, actionRules);
    return this.#devices.keyboard.keymap.chord(keys);
  }
}

/** During an HTML5 drag the system takes Escape for itself, and cancels the drag. */
async function pressChord({ keyboard, mouse }: Devices, chord: Chord, gesture: Gesture): Promise<void> {
  if (chord.key.code !== 'Escape' || !(await mouse.cancelDrag())) await keyboard.press(chord, gesture);
}
