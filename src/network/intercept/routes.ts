import { settlesWithin } from '../../common/deadline.js';
import { ignore } from '../../common/errors.js';
import { type Handle, handle } from '../../common/handle.js';
import type { NetworkScope } from '../scope.js';
import type { Route } from './dispatcher.js';

/** A route is out of use at once. A page that hangs or is navigating is slow to confirm that, and is not waited for. */
const TIME_TO_CONFIRM = 1000;

let lastOrder = 0;

export function addRoute(
  scope: NetworkScope,
  route: Omit<Route, 'order'>,
): Handle & { ready: Promise<unknown> } {
  return addTo(scope, scope.routes, { ...route, order: ++lastOrder });
}

/** Puts `item` into one of the scope's sets until the handle is stopped. */
export function addTo<Item>(
  scope: NetworkScope,
  set: Set<Item>,
  item: Item,
): Handle & { ready: Promise<unknown> } {
  set.add(item);
  const remove = async (): Promise<void> => {
    set.delete(item);
    await settlesWithin(TIME_TO_CONFIRM, scope.sync().catch(ignore));
  };
  return { ...handle(remove), ready: scope.sync() };
}
