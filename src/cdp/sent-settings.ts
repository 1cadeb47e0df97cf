import type { Command, CommandArgs } from './protocol.js';
import type { Session } from './session.js';

/** Remembers what a target has been told, so that a setting is sent only when it has changed. */
export class SentSettings {
  readonly #session: Session;
  readonly #lastSent = new Map<Command, string>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** `isDefault` says that a target which was never told anything is in this state already. */
  set<Method extends Command>(
    method: Method,
    params: CommandArgs<Method>[0],
    isDefault = false,
  ): Promise<unknown> | undefined {
    const state = isDefault ? undefined : JSON.stringify(params);
    if (state === this.#lastSent.get(method)) return undefined;
    if (state) this.#lastSent.set(method, state);
    else this.#lastSent.delete(method);
    return this.#session.send(method, ...([params] as CommandArgs<Method>));
  }

  /** Makes the next `set` send the command whatever it says. True if the target was told of it before. */
  forget(method: Command): boolean {
    return this.#lastSent.delete(method);
  }
}
