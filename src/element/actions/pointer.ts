import { DetachedError, ElementError, ignore } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { boolean, type Rules } from '../../common/options.js';
import type { GuardKind, Verdict } from '../../injected/press-guard.js';
import { type Action, type ActionOptions, actionRules } from '../../input/devices.js';
import type { Gesture } from '../../input/gesture.js';
import { PAUSE_BEFORE_PRESS } from '../../input/human/mouse-path.js';
import { type MouseClickOptions, mouseClickRules, point } from '../../input/mouse.js';
import { NotYet } from '../../runtime/polling.js';
import type { Target } from '../target.js';
import { type Aim, Aimer, type AimOptions } from './aim.js';
import { PressGuard } from './guard.js';

/** A page that moves its button away at every press gets this many before we give up. */
const MOST_SPOILED_PRESSES = 10;

export interface PointerOptions extends ActionOptions {
  /** Skips the checks that the element is visible, enabled, still and not covered. */
  force?: boolean;
  /** Where to point, from the top left of the element's box. */
  position?: Point;
}

export interface ClickOptions extends PointerOptions, MouseClickOptions {}

export const pointerRules: Rules<PointerOptions> = { ...actionRules, force: boolean, position: point };
export const clickRules: Rules<ClickOptions> = { ...pointerRules, ...mouseClickRules };

const isAt = (a: Point, b: Point | undefined): boolean =>
  b !== undefined && Math.hypot(a.x - b.x, a.y - b.y) < 0.1;

/** Brings the pointer to an element and presses there, for one action and all its attempts. */
export class Pointer {
  readonly #target: Target;
  readonly #action: Action;
  readonly #aimer: Aimer;
  readonly #force: boolean;
  #hasMoved = false;
  #spoiledPresses = 0;
  /** Where the element was when the page removed it under the press. */
  #removedAt: Point | undefined;

  constructor(target: Target, action: Action, options: AimOptions) {
    this.#target = target;
    this.#action = action;
    this.#aimer = new Aimer(target, action, options);
    this.#force = options.force ?? false;
  }

  /** Repeats `attempt`, with the devices to itself, until it succeeds. */
  async persist(attempt: () => Promise<NotYet | undefined>): Promise<void> {
    await this.#target.poll(this.#action.deadline, () =>
      this.#target.host.devices.exclusively(this.#action, attempt),
    );
  }

  async aim(): Promise<Aim | NotYet> {
    const removedAt = this.#removedAt;
    const aim = await this.#aimer.aim(
      removedAt ?? (this.#hasMoved ? this.#target.host.devices.mouse.position : undefined),
    );
    this.#removedAt = undefined;
    // Pressing again is safe only on a replacement in the same place. Any other match is another element.
    if (removedAt && (aim instanceof NotYet || !isAt(aim.point, removedAt))) {
      throw new ElementError(
        `${this.#target.path.description} was removed between the press and the release, so it got no click.`,
      );
    }
    return aim;
  }

  async moveTo({ point, box }: Aim): Promise<void> {
    const { mouse } = this.#target.host.devices;
    const from = mouse.position ?? { x: 0, y: 0 };
    const angle = Math.atan2(point.y - from.y, point.x - from.x);
    const width = Math.min(box.width / Math.abs(Math.cos(angle)), box.height / Math.abs(Math.sin(angle)));
    this.#action.deadline.seen = 'the pointer was still on its way.';
    await mouse.move(point, this.#action, width);
    this.#hasMoved = true;
  }

  /** Aims, and for a person moves there and looks again, since the page has had time to change. */
  async approach(): Promise<Aim | NotYet> {
    const { mouse } = this.#target.host.devices;
    let aim = await this.aim();
    for (
      let moves = 0;
      this.#action.person && !(aim instanceof NotYet) && !(this.#hasMoved && isAt(aim.point, mouse.position));
      moves++
    ) {
      if (moves === 3) return new NotYet('it keeps moving away from the pointer.');
      await this.moveTo(aim);
      await this.#action.hesitate(PAUSE_BEFORE_PRESS);
      if (!this.#force) aim = await this.#aimer.aim(mouse.position, aim.box);
    }
    return aim;
  }

  /** After a press that the page spoiled, the next is not held, so that the page has no time to spoil that one. */
  get pressing(): Gesture {
    return this.#spoiledPresses > 0 ? this.#action.mechanical : this.#action;
  }

  /** Sends input under the page's watch. If it misses, the page gets no click and the action can be tried again. */
  async guarded(
    aim: Aim,
    kind: GuardKind,
    send: (guard?: PressGuard) => Promise<unknown>,
  ): Promise<NotYet | undefined> {
    const action = this.#action;
    const guard = this.#force ? undefined : await PressGuard.arm(aim, kind);
    let verdict: Verdict | undefined;
    try {
      action.deadline.throwIfEnded();
      action.deadline.seen = 'the page has not answered the input, which it may have received.';
      action.hasActed = true;
      action.frame = aim.pin.world.frame;
      await send(guard);
    } finally {
      verdict = await guard?.finish(action).catch(ignore);
    }
    action.deadline.throwIfEnded();
    if (verdict?.outcome === 'unseen') return this.#explainSilence(aim, kind);
    if (!verdict || !('reason' in verdict)) return undefined;

    action.hasActed = false;
    if (verdict.outcome === 'removed') this.#removedAt = aim.point;
    if (verdict.outcome !== 'missed' && ++this.#spoiledPresses >= MOST_SPOILED_PRESSES) {
      throw new ElementError(
        `${this.#target.path.description} ${verdict.reason}, ${MOST_SPOILED_PRESSES} times in a row.`,
      );
    }
    return new NotYet(`it ${verdict.reason}.`);
  }

  /** The page may have stopped the event before our listener, but it may also have gone to a frame on top. */
  async #explainSilence({ point }: Aim, kind: GuardKind): Promise<NotYet | undefined> {
    const now = await this.#aimer.aim(point).catch((error: unknown) => {
      if (!(error instanceof DetachedError)) throw error;
    });
    if (kind === 'hover')
      return now instanceof NotYet || !now || !isAt(now.point, point)
        ? new NotYet('it moved away from the pointer.')
        : undefined;
    if (now instanceof NotYet && now.seen.includes('covered by <iframe')) {
      throw new ElementError(
        `The press on ${this.#target.path.description} went to a frame that appeared over it: ${now.seen}`,
      );
    }
    return undefined;
  }
}

/** One attempt at a click. */
export async function clickOnce(
  pointer: Pointer,
  { host }: Target,
  { button = 'left', count = 1, modifiers = [] }: ClickOptions,
): Promise<NotYet | undefined> {
  const { mouse, keyboard } = host.devices;
  const aim = await pointer.approach();
  if (aim instanceof NotYet) return aim;
  const keys = modifiers.map((name) => keyboard.keymap.key(name));
  // Other buttons act on the press: a context menu is open before the release.
  return pointer.guarded(aim, button === 'left' ? 'click' : 'press', (guard) =>
    keyboard.holding(keys, async () => {
      try {
        await mouse.click(aim.point, button, count, pointer.pressing);
      } catch (error) {
        await guard?.swallowClick();
        await mouse.up(button).catch(ignore);
        throw error;
      }
    }),
  );
}

export function click(target: Target, options: ClickOptions): Promise<void> {
  return target.act('click on', options, (action) => {
    const pointer = new Pointer(target, action, options);
    return pointer.persist(() => clickOnce(pointer, target, options));
  });
}

export function hover(target: Target, options: PointerOptions): Promise<void> {
  return target.act('hover over', options, (action) => {
    const pointer = new Pointer(target, action, { ...options, evenIfDisabled: true });
    return pointer.persist(async () => {
      const aim = await pointer.aim();
      return aim instanceof NotYet ? aim : pointer.guarded(aim, 'hover', () => pointer.moveTo(aim));
    });
  });
}

export function tap(target: Target, options: PointerOptions): Promise<void> {
  const { devices } = target.host;
  return target.act('tap on', options, (action) => {
    const pointer = new Pointer(target, action, options);
    return pointer.persist(async () => {
      const aim = await pointer.aim();
      if (aim instanceof NotYet) return aim;
      return pointer.guarded(aim, 'click', async () => {
        await devices.touch.tap(aim.point, pointer.pressing);
        // The click that follows a touch comes after the touch has been answered.
        await devices.drawn(action, aim.pin.world.frame).catch(ignore);
      });
    });
  });
}
