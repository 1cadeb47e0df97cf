import type { Session } from '../cdp/session.js';
import { SessionGroup } from '../cdp/session-group.js';
import { Lifetime } from '../common/lifetime.js';
import { alwaysFocused, viewportSetup } from '../tab/emulation.js';
import type { TabParent } from '../tab/tab-core.js';
import type { ContextOptions } from './options.js';

/** The state that the tabs of one context share. */
export class ContextCore implements TabParent {
  readonly lifetime: Lifetime;
  readonly sessions: SessionGroup;
  readonly root: Session;
  readonly timeout: number;

  /** `id` is undefined for the browser's default context. */
  constructor(
    browser: TabParent,
    readonly id: string | undefined,
    { viewport }: ContextOptions,
  ) {
    this.root = browser.root;
    this.timeout = browser.timeout;
    this.lifetime = new Lifetime(browser.root.lifetime);
    this.sessions = new SessionGroup(browser.sessions);
    this.sessions.use(alwaysFocused);
    if (viewport) this.sessions.use(viewportSetup(viewport));
  }
}
