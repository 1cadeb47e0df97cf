import type { Protocol } from '../../cdp/protocol.js';
import type { Session } from '../../cdp/session.js';
import type { SessionGroup } from '../../cdp/session-group.js';

export type ParsedScript = Protocol.Debugger.ScriptParsedEvent;

/** The scripts that each of a tab's targets has reported while its Debugger domain was on. */
export class ScriptRegistry {
  readonly #parsed = new WeakMap<Session, Map<string, ParsedScript>>();
  readonly #sessions = new Set<Session>();

  constructor(sessions: SessionGroup) {
    sessions.on('Debugger.scriptParsed', (script, session) => {
      this.#of(session).set(script.scriptId, script);
    });
    sessions.on('Page.frameNavigated', ({ frame }, session) => {
      const scripts = this.#parsed.get(session);
      for (const [id, script] of scripts ?? [])
        if (!frame.parentId || script.executionContextAuxData?.frameId === frame.id) scripts?.delete(id);
    });
  }

  /** Whether it runs in our isolated world. */
  isOurs(session: Session, scriptId: string): boolean {
    return this.get(session, scriptId)?.executionContextAuxData?.isDefault === false && session.rendersFrames;
  }

  get(session: Session, scriptId: string): ParsedScript | undefined {
    return this.#parsed.get(session)?.get(scriptId);
  }

  /** Those that have a URL: files, and scripts inside pages. */
  all(): { session: Session; script: ParsedScript }[] {
    return [...this.#sessions].flatMap((session) =>
      [...this.#of(session).values()].flatMap((script) => (script.url ? { session, script } : [])),
    );
  }

  #of(session: Session): Map<string, ParsedScript> {
    let scripts = this.#parsed.get(session);
    if (!scripts) {
      scripts = new Map();
      this.#parsed.set(session, scripts);
      this.#sessions.add(session);
      session.lifetime.onEnd(() => this.#sessions.delete(session));
    }
    return scripts;
  }
}
