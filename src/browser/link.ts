import { Connection } from '../cdp/connection.js';
import type { Protocol } from '../cdp/protocol.js';
import { webSocketTransport } from '../cdp/websocket-transport.js';
import {
  DEFAULT_TIMEOUT,
  type Deadline,
  settlesWithin,
  type WaitOptions,
  withDeadline,
} from '../common/deadline.js';
import {
  AbortError,
  BrowserCrashedError,
  ConnectionLostError,
  LaunchError,
  messageOf,
  TimeoutError,
  UsageError,
} from '../common/errors.js';
import { type EndReason, Lifetime } from '../common/lifetime.js';
import { displayUrl } from '../common/urls.js';
import { BrowserProcess } from './browser-process.js';
import { findBrowser } from './find-browser.js';
import { buildFlags, checkArgs } from './flags.js';
import type { LaunchOptions } from './options.js';
import { Profile } from './profile.js';

/** A connection closes a moment before the exit of the process is reported. */
const EXIT_NOTICE = 250;

/** A browser that has answered. */
export interface Link {
  connection: Connection;
  version: Protocol.Browser.GetVersionResponse;
  process?: BrowserProcess;
  endpoint?: string;
}

const dropped: EndReason = () => new ConnectionLostError('The connection to the browser was lost.');

function attempt<T>(
  what: string,
  options: WaitOptions,
  task: (deadline: Deadline) => Promise<T>,
): Promise<T> {
  return withDeadline(what, { lifetime: new Lifetime(), timeout: DEFAULT_TIMEOUT }, options, task);
}

/** Starts a browser and hands it to `finish`. If anything fails, nothing is left behind. */
export async function launch<T>(options: LaunchOptions, finish: (link: Link) => Promise<T>): Promise<T> {
  const { headless = true, transport, args = [], ignoreDefaultArgs = false, userDataDir } = options;
  checkArgs(args);
  const executable = await findBrowser(options.executablePath, headless);
  const profile = await Profile.open(userDataDir, options.preferences);
  const flags = buildFlags({
    headless,
    usePort: transport === 'port',
    profile: profile.path,
    args,
    ignoreDefaultArgs,
  });
  let started: BrowserProcess | undefined;
  try {
    const child = new BrowserProcess(executable, flags, { ...process.env, ...options.env }, profile);
    started = child;
    const explainLoss = async (): Promise<EndReason> => {
      if (!(await settlesWithin(EXIT_NOTICE, child.exited))) return dropped;
      const how = await child.exited;
      return () => new BrowserCrashedError(`The browser ${how}.`);
    };
    return await attempt('the launch', options, async (deadline) => {
      void child.exited.then((how) => deadline.end(() => new BrowserCrashedError(`The browser ${how}.`)));
      const endpoint = transport === 'port' ? await child.endpoint : undefined;
      const connection = new Connection(
        endpoint ? await webSocketTransport(endpoint, deadline) : child.pipe,
        explainLoss,
      );
      return finish({
        connection,
        endpoint,
        process: child,
        version: await connection.root.send('Browser.getVersion'),
      });
    });
  } catch (error) {
    await (started ? started.kill() : profile.remove());
    if (error instanceof AbortError) throw error;
    const stderr = started?.stderr ?? '';
    const lines = [
      `Could not launch ${executable}: ${messageOf(error)}`,
      adviceFor(stderr, userDataDir),
      stderr && `Its stderr:\n${stderr}`,
    ];
    throw new LaunchError(lines.filter(Boolean).join('\n'), { cause: error });
  }
}

function adviceFor(stderr: string, userDataDir: string | undefined): string {
  if (/Missing X server|\$DISPLAY/.test(stderr))
    return 'A window needs a display. Launch headless, or run under xvfb-run.';
  if (userDataDir && /Singleton|in use|existing browser session/i.test(stderr))
    return `Another browser is using ${userDataDir}.`;
  return '';
}

/** Connects to a running browser and hands it to `finish`. */
export async function connect<T>(
  url: string,
  options: WaitOptions,
  finish: (link: Link) => Promise<T>,
): Promise<T> {
  if (!/^(http|ws)s?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new UsageError('connect: the URL must start with http:// or ws://, as in http://127.0.0.1:9222.');
  }
  // Hosted browsers take their access token in the query.
  const shown = displayUrl(url.replace(/\?.*/, ''));
  let connection: Connection | undefined;
  try {
    return await attempt(`connecting to ${shown}`, options, async (deadline) => {
      const endpoint = /^ws/i.test(url) ? url : await discoverEndpoint(new URL(url), deadline);
      connection = new Connection(await webSocketTransport(endpoint, deadline), async () => dropped);
      return finish({ connection, endpoint, version: await connection.root.send('Browser.getVersion') });
    });
  } catch (error) {
    connection?.lifetime.end(dropped);
    if (error instanceof AbortError || error instanceof TimeoutError) throw error;
    const reason = messageOf((error as Error).cause ?? error);
    throw new LaunchError(
      `Could not connect to ${shown}: ${reason}. Is a browser running there with --remote-debugging-port?`,
      { cause: error },
    );
  }
}

async function discoverEndpoint(url: URL, deadline: Deadline): Promise<string> {
  const cancel = new AbortController();
  deadline.onEnd(() => cancel.abort());
  const { username, password } = url;
  const path = `${url.pathname.replace(/\/(json\/version\/?)?$/, '')}/json/version${url.search}`;
  const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
  const response = await fetch(url.origin + path, {
    signal: cancel.signal,
    headers: username ? { authorization: `Basic ${credentials}` } : {},
  });
  const { webSocketDebuggerUrl } = (await response.json().catch(() => ({}))) as {
    webSocketDebuggerUrl?: string;
  };
  if (!webSocketDebuggerUrl) throw new Error(`it answered ${response.status}, and not as a browser does`);
  const endpoint = new URL(webSocketDebuggerUrl);
  return (endpoint.host === url.host ? Object.assign(endpoint, { username, password }) : endpoint).href;
}
