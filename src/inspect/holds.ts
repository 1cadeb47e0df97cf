import type { Domain } from '../cdp/protocol.js';
import type { Session } from '../cdp/session.js';
import { type Handle, handle } from '../common/handle.js';
import type { Lifetime } from '../common/lifetime.js';

/** Something that is being switched on. It can be stopped before it is `ready`. */
export interface Hold extends Handle {
  readonly ready: Promise<unknown>;
}

/** Keeps domains on in one session until the handle is stopped. Some need the one before them to be on. */
export function holdDomains(session: Session, ...domains: Domain[]): Hold {
  const holder = {};
  const ready = Promise.all(domains.map((domain) => session.domains.hold(domain, holder)));
  return {
    ready,
    ...handle(() =>
      Promise.all(domains.toReversed().map((domain) => session.domains.release(domain, holder))),
    ),
  };
}

/** Waits until it is ready, and stops it when `call` ends. */
export async function holdDuring(held: Hold, call: Lifetime): Promise<void> {
  call.onEnd(() => void held.stop());
  await held.ready;
}

/** Waits until it is ready and set up. It then outlasts `call`, and is stopped only if that ends first. */
export async function holdBeyond(
  held: Hold,
  call: Lifetime,
  setUp?: () => Promise<unknown>,
): Promise<Handle> {
  const keep = call.onEnd(() => void held.stop());
  await held.ready;
  await setUp?.();
  keep();
  return handle(held.stop);
}
