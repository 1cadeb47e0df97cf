// Fitted to 2 329 people of Aalto University's 136M Keystrokes data set. See docs/humanized.md.
import type { Random, Spread } from './random.js';

export const KEY_HOLD: Spread = [65, 103, 156];
/** From one key going down to the next. Drawn apart from the hold, it is the shorter for one pair in five. */
export const KEY_GAP: Spread = [87, 168, 440];
/** From a wrong key to the Backspace that takes it back. */
export const NOTICING_A_TYPO: Spread = [220, 380, 700];

/** In standard deviations of the gap. People pause between words and longer between sentences. */
const PAUSE = { inWord: -0.11, beforeWord: 0.45, beforeSentence: 1.4 };
/** The least time between two events that must keep their order. */
const MARGIN = 8;

/** One grapheme and how it is typed. */
export interface Stroke {
  text: string;
  /** The physical key. Without one, the text is inserted. */
  code?: string;
  /** The key that must be held for it, such as Shift. */
  modifier?: string;
}

export type TypingEvent = { at: number } & (
  | { type: 'down' | 'up' | 'insert'; stroke: Stroke }
  | { type: 'modifierDown' | 'modifierUp'; modifier: string }
);

/** When each key goes down and up, in order. Without `random` no time passes, and no two keys overlap. */
export function planTyping(strokes: readonly Stroke[], random: Random | undefined): TypingEvent[] {
  const downs: number[] = [];
  for (const index of strokes.keys()) {
    const gap = random?.draw(KEY_GAP, pauseBefore(strokes, index)) ?? 1000;
    downs.push(index === 0 ? 0 : (downs[index - 1] as number) + gap);
  }

  const events = strokes.flatMap((stroke, index): TypingEvent[] => {
    const at = downs[index] as number;
    const { code, modifier } = stroke;
    if (!code) return [{ at, type: 'insert', stroke }];
    const [sincePrevious, untilNext] = [
      at - (downs[index - 1] ?? -1000),
      (downs[index + 1] ?? at + 1000) - at,
    ];
    // A key must be up before it can go down again. Past three strokes it is in any case.
    const again = [1, 2, 3].find((ahead) => strokes[index + ahead]?.code === code);
    const hold = Math.min(
      random?.draw(KEY_HOLD) ?? 100,
      (downs[index + (again ?? 3)] ?? at + 1000) - at - MARGIN,
    );
    const own: TypingEvent[] = [
      { at, type: 'down', stroke },
      { at: at + hold, type: 'up', stroke },
    ];
    // A modifier stays within its own part of each gap, so that it never changes a neighbour.
    if (modifier && strokes[index - 1]?.modifier !== modifier) {
      own.push({
        at: at - Math.min(random?.between(50, 130) ?? 100, 0.4 * sincePrevious),
        type: 'modifierDown',
        modifier,
      });
    }
    if (modifier && strokes[index + 1]?.modifier !== modifier) {
      own.push({ at: at + Math.min(hold + MARGIN, 0.55 * untilNext), type: 'modifierUp', modifier });
    }
    return own;
  });

  events.sort((a, b) => a.at - b.at);
  const start = events[0]?.at ?? 0;
  return events.map((event) => ({ ...event, at: random ? event.at - start : 0 }));
}

function pauseBefore(strokes: readonly Stroke[], index: number): number {
  if (!/^\s/.test(strokes[index - 1]?.text ?? '')) return PAUSE.inWord;
  return /^[.!?]/.test(strokes[index - 2]?.text ?? '') ? PAUSE.beforeSentence : PAUSE.beforeWord;
}

/** For each place where a finger slips, the letter that it hits first. */
export function planTypos(
  graphemes: readonly string[],
  neighboursOf: (letter: string) => string[],
  rate: number,
  random: Random,
): Map<number, string> {
  const typos = new Map<number, string>();
  graphemes.forEach((grapheme, index) => {
    const near = neighboursOf(grapheme);
    if (near.length > 0 && random.chance(rate))
      typos.set(index, near[Math.floor(random.between(0, near.length))] as string);
  });
  return typos;
}
