import { settlesWithin, withDeadline } from '../common/deadline.js';
import { Emitter, type Listener } from '../common/emitter.js';
import { ignore, TabClosedError, UsageError } from '../common/errors.js';
import type { Handle } from '../common/handle.js';
import { callback, checkArgument, checkOptions, oneOf } from '../common/options.js';
import { type WaitForEventOptions, waitForEvent, waitForEventRules } from '../common/wait-for-event.js';
import { NetworkControls } from '../network/controls.js';
import { NETWORK_EVENTS, type NetworkEvents, relayNetworkEvent } from '../network/events.js';
import { addInitScript } from '../runtime/init-scripts.js';
import { type NavigationOptions, navigationRules } from '../tab/navigator.js';
import type { Tab } from '../tab/tab.js';
import type { ContextCore } from './context-core.js';
import type { Targets } from './targets.js';

/** How long a failed `newTab` waits to see its tab closed. A browser that hangs must not delay the error. */
const CLOSE_ON_FAILURE = 1000;

/** A group of tabs with cookies, storage and cache of their own, like a private window. */
export class BrowserContext<T extends Tab = Tab> extends NetworkControls implements AsyncDisposable {
  readonly #targets: Targets<T>;
  readonly #core: ContextCore;
  readonly #relays = new Map<keyof NetworkEvents, () => void>();
  readonly #events = new Emitter<NetworkEvents>((event, wanted) => {
    const { network, downloads } = this.#core;
    if (wanted)
      this.#relays.set(
        event,
        relayNetworkEvent(network, downloads, event, (value) => this.#events.emit(event, value)),
      );
    else this.#relays.get(event)?.();
  });
  #closing: Promise<unknown> | undefined;

  /** @internal */
  constructor(targets: Targets<T>, core: ContextCore) {
    super(core.network);
    this.#targets = targets;
    this.#core = core;
  }

  /** Opens a tab, and goes to `url` if one is given. If that fails, the tab is closed again. */
  async newTab(url?: string | URL, options: NavigationOptions = {}): Promise<T> {
    checkOptions('newTab', options, navigationRules);
    const started = performance.now();
    let opening: Promise<T> | undefined;
    try {
      const tab = await withDeadline('opening a tab', this.#core, options, () => {
        opening = this.#targets.openTab(this.#core);
        return opening;
      });
      const timeout = Math.max(
        Math.round((options.timeout ?? tab.timeout) - (performance.now() - started)),
        1,
      );
      if (url !== undefined) await tab.goto(url, { ...options, timeout });
      return tab;
    } catch (error) {
      const closing = opening?.then((tab) => tab.close()).catch(ignore);
      if (closing) await settlesWithin(CLOSE_ON_FAILURE, closing);
      throw error;
    }
  }

  tabs(): T[] {
    return this.#targets.tabs(this.#core);
  }

  /** Runs a script in every document that this context's tabs and popups load from now on, before the page's own. */
  addInitScript(script: string | (() => unknown)): Promise<Handle> {
    return addInitScript(this.#core, script);
  }

  /** Listens to the traffic of every tab and worker of the context. Returns a function that removes the listener. */
  on<Name extends keyof NetworkEvents>(event: Name, listener: Listener<NetworkEvents[Name]>): () => void {
    checkArgument('on', 'the event', event, oneOf(...NETWORK_EVENTS));
    checkArgument('on', 'the listener', listener, callback);
    return this.#events.on(event, listener);
  }

  off<Name extends keyof NetworkEvents>(event: Name, listener: Listener<NetworkEvents[Name]>): void {
    this.#events.off(event, listener);
  }

  async waitForEvent<Name extends keyof NetworkEvents>(
    event: Name,
    options: WaitForEventOptions<NetworkEvents[Name][0]> = {},
  ): Promise<NetworkEvents[Name][0]> {
    checkOptions('waitForEvent', options, waitForEventRules);
    return waitForEvent(this.#core, event, (listener) => this.on(event, listener as never), options);
  }

  /** Closes the context's tabs and forgets its data. It may be called twice. */
  async close(): Promise<void> {
    const { id, root, lifetime, timeout } = this.#core;
    if (id === undefined)
      throw new UsageError('The default context lasts as long as its browser. Close that.');
    lifetime.end(() => new TabClosedError('The context was closed.'));
    this.#closing ??= withDeadline('closing the context', { lifetime: root.lifetime, timeout }, {}, () =>
      root.send('Target.disposeBrowserContext', { browserContextId: id }),
    ).catch((error: unknown) => {
      if (!root.lifetime.ended) throw error;
    });
    await this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
