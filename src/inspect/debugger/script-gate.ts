import type { Session } from '../../cdp/session.js';
import { ignore } from '../../common/errors.js';

/**
 * A command that sets a breakpoint overtakes the others, so it cannot be sent until the debugger has answered. By then a
 * new frame or worker would have run its first script. The gate stops that script until the breakpoints are set.
 */
export class ScriptGate {
  readonly #closed = new WeakMap<Session, Promise<unknown>>();

  keepClosed<T>(session: Session, work: Promise<T>): Promise<T> {
    const stop = session
      .send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' })
      .catch(ignore);
    const all = Promise.allSettled([this.#closed.get(session), work]);
    this.#closed.set(session, all);
    void stop.then(async (set) => {
      await this.opened(session);
      if (set) await session.send('Debugger.removeBreakpoint', set).catch(ignore);
    });
    return work;
  }

  async opened(session: Session): Promise<void> {
    for (let waited: unknown; waited !== this.#closed.get(session); ) {
      waited = this.#closed.get(session);
      await waited;
    }
  }
}
