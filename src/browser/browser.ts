import { CdpChannel, type SendArgs } from '../cdp/channel.js';
import type { Command, CommandResult } from '../cdp/protocol.js';
import { DEFAULT_TIMEOUT, withDeadline } from '../common/deadline.js';
import { BrowserClosedError, ignore } from '../common/errors.js';
import { checkArgument, checkOptions, nonEmptyString } from '../common/options.js';
import type { NavigationOptions } from '../tab/navigator.js';
import { Tab, type TabInit } from '../tab/tab.js';
import { connect } from './connect.js';
import { BrowserContext } from './context.js';
import { identitySetup } from './identity.js';
import { launch } from './launch.js';
import type { Link } from './link.js';
import {
  type ConnectOptions,
  type ContextOptions,
  connectRules,
  contextRules,
  type LaunchOptions,
  launchRules,
} from './options.js';
import { Targets } from './targets.js';

const HEADLESS_VIEWPORT = { width: 1280, height: 720 };

/**
 * A running Chromium.
 *
 * @example
 * await using browser = await Browser.launch();
 * const tab = await browser.newTab('https://example.com');
 */
export class Browser<T extends Tab = Tab> implements AsyncDisposable {
  /** The DevTools Protocol, for the browser as a whole. */
  readonly cdp: CdpChannel;
  /** The context that `newTab` uses. Its data is in the profile. */
  readonly defaultContext: BrowserContext<T>;
  readonly #link: Link;
  readonly #targets: Targets<T>;
  #closing: Promise<void> | undefined;

  private constructor(link: Link, targets: Targets<T>) {
    this.#link = link;
    this.#targets = targets;
    this.cdp = new CdpChannel(targets.root, targets.defaultContext);
    this.defaultContext = new BrowserContext(targets, targets.defaultContext);
    // Nothing can reach a browser whose connection is gone, so it must not linger.
    link.connection.lifetime.onEnd(() => this.#closing ?? link.process?.kill());
  }

  /** Starts a browser that is installed on this machine. It never downloads one. */
  static async launch<T extends Tab = Tab>(options: LaunchOptions<T> = {}): Promise<Browser<T>> {
    checkOptions('launch', options, launchRules);
    const { viewport = options.headless === false ? null : HEADLESS_VIEWPORT } = options;
    return launch(options, async (link) => {
      const browser = await Browser.#start(link, { ...options, viewport });
      // A profile or preferences of the user's own may say where downloads go.
      if (!options.userDataDir && !options.preferences) browser.#targets.defaultContext.downloads.refuse();
      return browser;
    });
  }

  /**
   * Connects to a browser that was started with `--remote-debugging-port`. `close()` then only disconnects.
   *
   * @example
   * const browser = await Browser.connect('http://127.0.0.1:9222');
   */
  static async connect<T extends Tab = Tab>(
    url: string,
    options: ConnectOptions<T> = {},
  ): Promise<Browser<T>> {
    checkArgument('connect', 'the URL', url, nonEmptyString);
    checkOptions('connect', options, connectRules);
    return connect(url, options, (link) => Browser.#start(link, options));
  }

  static async #start<T extends Tab>(link: Link, options: ConnectOptions<T>): Promise<Browser<T>> {
    const { timeout = DEFAULT_TIMEOUT, tabClass = Tab as unknown as new (init: TabInit) => T } = options;
    const targets = new Targets(
      link.connection.root,
      timeout,
      link.userAgent.includes('Macintosh'),
      tabClass,
      options,
    );
    if (link.identity) targets.sessions.use(identitySetup(link.identity));
    await targets.start();
    return new Browser(link, targets);
  }

  /** Undefined for a browser that was connected to. */
  get pid(): number | undefined {
    return this.#link.process?.pid;
  }

  /** The WebSocket URL, which `Browser.connect` takes. Undefined over a pipe. */
  get endpoint(): string | undefined {
    return this.#link.endpoint;
  }

  /** Such as `156.0.8078.73`. */
  get version(): string {
    return this.#link.product.replace(/.*\//, '');
  }

  get isConnected(): boolean {
    return !this.#link.connection.lifetime.ended;
  }

  /** Opens a tab in the default context, and goes to `url` if one is given. */
  newTab(url?: string | URL, options?: NavigationOptions): Promise<T> {
    return this.defaultContext.newTab(url, options);
  }

  /** The open tabs and popups of all contexts, oldest first. */
  tabs(): T[] {
    return this.#targets.tabs();
  }

  /** Opens a context that shares no cookies, storage or cache with the others. */
  async newContext(options: ContextOptions = {}): Promise<BrowserContext<T>> {
    checkOptions('newContext', options, contextRules);
    const targets = this.#targets;
    const core = await withDeadline('opening a context', targets.defaultContext, {}, () =>
      targets.openContext(options),
    );
    return new BrowserContext(targets, core);
  }

  /** Sends any protocol command. Short for `browser.cdp.send`. */
  send<Method extends Command>(method: Method, ...args: SendArgs<Method>): Promise<CommandResult<Method>> {
    return this.cdp.send(method, ...args);
  }

  /** Asks the browser to exit, kills it if it does not, and removes a temporary profile. It may be called twice. */
  close(): Promise<void> {
    this.#closing ??= Promise.resolve().then(() => this.#shutDown());
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #shutDown(): Promise<void> {
    const { connection, process } = this.#link;
    if (process) connection.root.send('Browser.close').catch(ignore);
    connection.lifetime.end(() => new BrowserClosedError('The browser was closed.'));
    await process?.stop();
  }
}
