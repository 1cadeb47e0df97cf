import { throwLater } from './errors.js';

export type EventMap<Events> = { [Name in keyof Events]: unknown[] };
export type Listener<Args extends unknown[]> = (...args: Args) => unknown;

/** Typed events. A listener that throws does not keep the others from running. */
export class Emitter<Events extends EventMap<Events>> {
  readonly #listeners = new Map<keyof Events, Set<Listener<never>>>();
  readonly #onDemand: ((event: keyof Events, wanted: boolean) => void) | undefined;

  /** `onDemand` hears of an event's first listener and of its last one leaving. */
  constructor(onDemand?: (event: keyof Events, wanted: boolean) => void) {
    this.#onDemand = onDemand;
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof Events>(event: Name, listener: Listener<Events[Name]>): () => void {
    const listeners = this.#listeners.get(event);
    if (listeners) listeners.add(listener);
    else {
      this.#listeners.set(event, new Set([listener]));
      this.#onDemand?.(event, true);
    }
    return () => this.off(event, listener);
  }

  off<Name extends keyof Events>(event: Name, listener: Listener<Events[Name]>): void {
    const listeners = this.#listeners.get(event);
    if (!listeners?.delete(listener) || listeners.size > 0) return;
    this.#listeners.delete(event);
    this.#onDemand?.(event, false);
  }

  has(event: keyof Events): boolean {
    return this.#listeners.has(event);
  }

  emit<Name extends keyof Events>(event: Name, ...args: Events[Name]): void {
    const listeners = this.#listeners.get(event);
    if (!listeners) return;
    for (const listener of [...listeners]) {
      try {
        (listener as Listener<Events[Name]>)(...args);
      } catch (error) {
        throwLater(error);
      }
    }
  }
}
