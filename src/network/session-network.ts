import type { Command, CommandArgs } from '../cdp/protocol.js';
import type { Session } from '../cdp/session.js';
import { ignore } from '../common/errors.js';
import { changeHeaders, type HeaderList, toRecord } from './headers.js';
import { Dispatcher } from './intercept/dispatcher.js';
import type { NetworkScope } from './scope.js';

const MIB = 2 ** 20;
/** The largest body that can be read back or recorded. */
export const MAX_BODY_BYTES = 32 * MIB;
/** How much of the latest bodies the browser keeps for a tab, outside its pages. */
const BODIES_KEPT = { navigations: 8 * MIB, everything: 128 * MIB };

export interface Throttling {
  /** Added to each request, in ms. */
  latency?: number;
  /** In bytes per second. */
  download?: number;
  upload?: number;
}

/** What is not set here is as the scope around has it. */
export interface NetworkSettings {
  watching?: keyof typeof BODIES_KEPT;
  extraHeaders?: HeaderList;
  cache?: boolean;
  offline?: boolean;
  throttling?: Throttling | null;
  bypassServiceWorkers?: boolean;
  ignoreHTTPSErrors?: boolean;
  /** For a context with a proxy of its own, which has no other way to keep WebRTC from going around it. */
  dropsUdp?: boolean;
}

/** Keeps one target in line with the scopes that it is in. */
export class SessionNetwork {
  readonly #session: Session;
  readonly #scope: NetworkScope;
  readonly #dispatcher: Dispatcher | undefined;
  readonly #lastSent = new Map<Command, string>();

  constructor(session: Session, scope: NetworkScope) {
    this.#session = session;
    this.#scope = scope;
    // A dedicated worker's requests pause in the session of its page.
    if (session.type !== 'worker') this.#dispatcher = new Dispatcher(session, scope);
  }

  async sync(): Promise<void> {
    const session = this.#session;
    const applying = Promise.all([...this.#apply(), this.#dispatcher?.sync()]);
    applying.catch(ignore);
    // A busy worker answers nothing until it is idle, and must not hold up its page.
    if (!session.rendersFrames) return;
    try {
      await applying;
    } catch (error) {
      if (!session.lifetime.ended && !session.crash) throw error;
    }
  }

  *#apply(): Generator<Promise<unknown> | undefined> {
    const outermostFirst = this.#scope.chain.toReversed();
    const all = outermostFirst.map(({ settings }) => settings);
    const {
      cache = true,
      offline = false,
      throttling,
      ignoreHTTPSErrors = false,
      dropsUdp,
      ...rest
    } = Object.assign({}, ...all) as NetworkSettings;
    const routes = outermostFirst.flatMap((scope) => [...scope.routes]);
    const bypassServiceWorkers = rest.bypassServiceWorkers || routes.some((route) => route.bypassesWorkers);
    const watching = all.some((each) => each.watching === 'everything')
      ? 'everything'
      : all.find((each) => each.watching)?.watching;
    const headers = all.reduce(
      (list: HeaderList, { extraHeaders }) => changeHeaders('', list, extraHeaders),
      [],
    );
    // What comes from the cache in memory passes no route, and a mock that got into it would outlive its route.
    const cacheDisabled = !cache || routes.some((route) => !route.onlyBlocks);
    const isShaped = offline || Boolean(throttling) || dropsUdp;

    if (this.#session.rendersFrames)
      yield this.#set(
        'Security.setIgnoreCertificateErrors',
        { ignore: ignoreHTTPSErrors },
        !ignoreHTTPSErrors,
      );
    const isNeeded = watching || headers.length > 0 || cacheDisabled || isShaped || bypassServiceWorkers;
    if (isNeeded && !this.#lastSent.has('Network.enable')) {
      this.#lastSent.set('Network.enable', '');
      yield this.#session.domains.hold('Network', this, {
        maxTotalBufferSize: 2 * MAX_BODY_BYTES,
        maxResourceBufferSize: MAX_BODY_BYTES,
      });
    }
    // These bodies are exact, and outlive their page. An older browser goes without them.
    if (watching)
      yield this.#set('Network.configureDurableMessages', {
        maxTotalBufferSize: BODIES_KEPT[watching],
        maxResourceBufferSize: MAX_BODY_BYTES,
      })?.catch(ignore);
    yield this.#set('Network.setExtraHTTPHeaders', { headers: toRecord(headers) }, headers.length === 0);
    yield this.#set('Network.setCacheDisabled', { cacheDisabled }, !cacheDisabled);
    yield this.#set(
      'Network.setBypassServiceWorker',
      { bypass: bypassServiceWorkers },
      !bypassServiceWorkers,
    );
    const { latency = 0, download = -1, upload = -1 } = throttling ?? {};
    // Packet loss applies only to WebRTC, and only when something is throttled.
    const udp = dropsUdp && { latency: latency || 1, packetLoss: 100, packetQueueLength: 1 };
    yield this.#set(
      'Network.emulateNetworkConditions',
      { offline, latency, downloadThroughput: download, uploadThroughput: upload, ...udp },
      !isShaped,
    );
    if (!isNeeded && this.#lastSent.delete('Network.enable'))
      yield this.#session.domains.release('Network', this);
  }

  /** Sends a setting only when it has changed. */
  #set<Method extends Command>(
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
}
