import { settlesWithin } from './deadline.js';
import type { Lifetime } from './lifetime.js';

/** Something that stays in effect until it is stopped. It also works with `await using`. */
export interface Handle extends AsyncDisposable {
  /** May be called more than once, and after the tab has closed. */
  stop(): Promise<void>;
}

/** A setting that has been sent to the browser. It is in effect once `ready` has resolved. */
export interface PendingHandle extends Handle {
  readonly ready: Promise<unknown>;
}

/** A page that hangs, navigates or shows a dialog is slow to confirm the end of a setting, and is not waited for. */
const TIME_TO_CONFIRM = 1000;

export function handle(undo: () => Promise<unknown>): Handle {
  let stopping: Promise<unknown> | undefined;
  const stop = async (): Promise<void> => {
    stopping ??= undo();
    if (await settlesWithin(TIME_TO_CONFIRM, stopping)) await stopping;
  };
  return { stop, [Symbol.asyncDispose]: stop };
}

/** Waits for a setting to take effect. If `call` ends first, its caller gets no handle, so the setting is stopped. */
export async function established(
  pending: PendingHandle,
  call: Lifetime,
  setUp?: () => Promise<unknown>,
): Promise<Handle> {
  const keep = call.onEnd(() => void pending.stop());
  await pending.ready;
  await setUp?.();
  keep();
  return handle(pending.stop);
}
