import type { Camera } from '../capture/camera.js';
import type { Domain } from '../cdp/protocol.js';
import type { Session } from '../cdp/session.js';
import type { SessionGroup } from '../cdp/session-group.js';
import type { CallOwner } from '../common/deadline.js';
import { type Handle, handle } from '../common/handle.js';
import type { FrameTree } from '../runtime/frame-tree.js';
import type { Pin } from '../runtime/isolated-world.js';

/** What the helpers need from their tab. `Element` is how the layers above represent one. */
export interface InspectHost<Element = unknown> extends CallOwner {
  readonly frames: FrameTree;
  readonly session: Session;
  readonly sessions: SessionGroup;
  readonly camera: Camera;
  elementOf(pin: Pin, description?: string): Element;
}

/** Keeps domains on in one session until the handle is stopped. Some need the one before them to be on. */
export function holdDomains(session: Session, ...domains: Domain[]): Handle & { ready: Promise<unknown> } {
  const holder = {};
  const ready = Promise.all(domains.map((domain) => session.domains.hold(domain, holder)));
  return {
    ready,
    ...handle(() =>
      Promise.all(domains.toReversed().map((domain) => session.domains.release(domain, holder))),
    ),
  };
}

/** A handle that is still of use once `ready` has resolved, and is stopped if that fails or `call` ends first. */
export async function established<Held extends Handle & { ready: Promise<unknown> }>(
  held: Held,
  call: { onEnd(listener: () => void): () => void },
  setUp?: () => Promise<unknown>,
): Promise<Handle> {
  const keep = call.onEnd(() => void held.stop());
  await held.ready;
  await setUp?.();
  keep();
  return handle(held.stop);
}

/** The sessions of the tab's processes that show frames. */
export function frameSessions({ frames }: InspectHost): Session[] {
  return [...new Set(frames.all().map(({ session }) => session))].filter(({ crash }) => !crash);
}

export function frameIdsOf(frames: FrameTree, session: Session): Set<string> {
  return new Set(frames.all().flatMap((frame) => (frame.session === session ? frame.id : [])));
}

export async function backendIdOf({ world, id }: Pin): Promise<number> {
  return (await world.describe('elements', [id]))[0]?.backendNodeId as number;
}
