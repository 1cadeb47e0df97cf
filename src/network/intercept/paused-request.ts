import type { Protocol } from '../../cdp/protocol.js';
import type { Session } from '../../cdp/session.js';
import { withDeadline } from '../../common/deadline.js';
import { ignore, ProtocolError } from '../../common/errors.js';
import { displayUrl, withoutFragment } from '../../common/urls.js';
import { bufferOf } from '../answer.js';
import { RequestError } from '../errors.js';
import { postDataOf } from '../exchange.js';
import { type ResourceType, resourceTypeOf } from '../filter.js';
import { fromProtocol, type HeaderList, TRANSFER_HEADERS, toEntries, valuesOf, without } from '../headers.js';
import type { NetworkScope } from '../scope.js';

export type Pause = Protocol.Fetch.RequestPausedEvent;

export interface PauseSource {
  readonly session: Session;
  readonly scope: NetworkScope;
  /** Runs `send`, and resolves when that request pauses again: at its response, or at the URL that it is redirected to. */
  expect(requestId: string, send: () => Promise<unknown>, redirectedTo?: string): Promise<Pause>;
  forget(requestId: string): void;
}

export interface Changes {
  url?: string;
  method?: string;
  headers?: HeaderList;
  body?: Buffer;
}

export interface Fulfilment {
  status: number;
  statusText?: string;
  headers: HeaderList;
  body: Buffer | Promise<Buffer>;
}

/** Has the last word on a navigation's response, after every handler, so that it can make it a download. */
export interface Diversion {
  /** The headers to give it, or undefined to drop it. */
  headersFor(status: number, headers: HeaderList): HeaderList | undefined;
  failed(error: unknown): void;
}

export const headersOf = ({ responseHeaders = [] }: Pause): HeaderList =>
  responseHeaders.map(({ name, value }) => [name, value]);

function redirectOf(pause: Pause): string | undefined {
  const [location] = /^30[12378]$/.test(`${pause.responseStatusCode}`)
    ? valuesOf(headersOf(pause), 'location')
    : [];
  return location !== undefined && URL.canParse(location, pause.request.url)
    ? withoutFragment(new URL(location, pause.request.url).href)
    : undefined;
}

/** A request that the browser is holding, through all the handlers that it passes. */
export class PausedRequest {
  readonly resourceType: ResourceType;
  /** What the handlers so far want changed. */
  changes: Changes = {};
  /** Set by the one decision on it, and resolved when the browser has that. */
  outcome: Promise<void> | undefined;
  diversion: Diversion | undefined;
  readonly #source: PauseSource;
  readonly #first: Pause;
  #pause: Pause;
  #fetching: Promise<Pause> | undefined;
  #body: Promise<Buffer> | undefined;
  #isCancelled = false;

  constructor(source: PauseSource, pause: Pause) {
    this.#source = source;
    this.#first = pause;
    this.#pause = pause;
    this.resourceType = resourceTypeOf(pause.resourceType);
  }

  /** The same through redirects. */
  get networkId(): string | undefined {
    return this.#first.networkId;
  }

  get frameId(): string {
    return this.#first.frameId;
  }

  get url(): string {
    return this.changes.url ?? this.#first.request.url;
  }

  get method(): string {
    return this.changes.method ?? this.#first.request.method;
  }

  get headers(): HeaderList {
    return this.changes.headers ?? fromProtocol(this.#first.request.headers);
  }

  /** Undefined if the browser has left out a part. */
  get body(): Buffer | null | undefined {
    return this.changes.body ?? postDataOf(this.#first.request);
  }

  get isPreflight(): boolean {
    return this.method === 'OPTIONS' && valuesOf(this.headers, 'access-control-request-method').length > 0;
  }

  get wasSent(): boolean {
    return this.#fetching !== undefined;
  }

  /** Nobody is waiting for it any more: the page cancelled it, or is gone. */
  get isAbandoned(): boolean {
    return (
      this.#isCancelled || this.#source.session.lifetime.ended || this.#source.scope.owner.lifetime.ended
    );
  }

  continue(): Promise<void> {
    // A body that we have read is no longer there for the page to read.
    if (this.#body && !redirectOf(this.#pause)) {
      const { responseStatusCode: status = 200, responseStatusText: statusText } = this.#pause;
      return this.fulfill({
        status,
        statusText,
        headers: without(headersOf(this.#pause), TRANSFER_HEADERS),
        body: this.#body,
      });
    }
    if (this.diversion) return this.#divert(this.diversion);
    return this.#settle((requestId) =>
      this.#source.session.send(
        'Fetch.continueRequest',
        this.wasSent ? { requestId } : { requestId, ...this.#overrides() },
      ),
    );
  }

  abort(errorReason: Protocol.Network.ErrorReason): Promise<void> {
    this.diversion?.failed(new RequestError(`${displayUrl(this.url)} was failed by a route.`));
    return this.#settle((requestId) => this.#fail(requestId, errorReason));
  }

  fulfill({ status, statusText, body, ...given }: Fulfilment): Promise<void> {
    const headers = this.diversion ? this.diversion.headersFor(status, given.headers) : given.headers;
    if (!headers) return this.abort('Aborted');
    // Chromium refuses a status that it has no phrase for.
    const responsePhrase =
      statusText ||
      (status === 200 ? 'OK' : process.getBuiltinModule('node:http').STATUS_CODES[status]) ||
      'Unknown';
    const response = { responseCode: status, responsePhrase, responseHeaders: toEntries(headers) };
    return this.#settle(async (requestId) =>
      this.#source.session.send('Fetch.fulfillRequest', {
        requestId,
        ...response,
        body: (await body).toString('base64'),
      }),
    );
  }

  /** The headers that let the asking page read a response. */
  corsHeaders(): HeaderList {
    const [origin] = valuesOf(this.headers, 'origin');
    return origin && origin !== new URL(this.url).origin
      ? [
          ['Access-Control-Allow-Origin', origin],
          ['Access-Control-Allow-Credentials', 'true'],
        ]
      : [];
  }

  allowPreflight(): Promise<void> {
    const asked = (what: string): string => valuesOf(this.headers, `access-control-request-${what}`).join();
    const allowed: HeaderList = [
      ['Access-Control-Allow-Methods', asked('method')],
      ['Access-Control-Allow-Headers', asked('headers')],
      ['Access-Control-Max-Age', '0'],
    ];
    return this.fulfill({ status: 204, headers: [...this.corsHeaders(), ...allowed], body: Buffer.alloc(0) });
  }

  /** Has the browser send the request, once, and hold it again at its response. */
  fetch(followRedirects: boolean): Promise<Pause> {
    const { session } = this.#source;
    const expect = async (params: object, redirectedTo?: string): Promise<void> => {
      const { requestId } = this.#pause;
      this.#pause = await this.#source.expect(
        requestId,
        () => session.send('Fetch.continueRequest', { requestId, ...params }),
        redirectedTo,
      );
    };
    this.#fetching ??= this.#whileWanted('fetching', async () => {
      await expect({ ...this.#overrides(), interceptResponse: true });
      for (let next = redirectOf(this.#pause); followRedirects && next; next = redirectOf(this.#pause)) {
        await expect({}, next);
        await expect({ interceptResponse: true });
      }
      const reason = this.#pause.responseErrorReason;
      if (!reason) return this.#pause;
      throw new RequestError(
        `${displayUrl(this.url)} could not be fetched: ${reason}.`,
        `net::ERR${reason.replace(/[A-Z]/g, '_$&').toUpperCase()}`,
      );
    }).finally(() => this.#source.forget(this.#pause.requestId));
    return this.#fetching;
  }

  fetchedBody(): Promise<Buffer> {
    const { requestId } = this.#pause;
    this.#body ??= redirectOf(this.#pause)
      ? Promise.resolve(Buffer.alloc(0))
      : this.#whileWanted('reading', async () =>
          bufferOf(await this.#source.session.send('Fetch.getResponseBody', { requestId })),
        );
    return this.#body;
  }

  /** The body is not read here, so that a file of any size streams to disk. */
  #divert(diversion: Diversion): Promise<void> {
    this.fetch(false).catch(diversion.failed);
    return this.#settle((requestId) => {
      const { responseStatusCode: responseCode, responseErrorReason } = this.#pause;
      if (redirectOf(this.#pause)) return this.#source.session.send('Fetch.continueRequest', { requestId });
      const headers =
        responseCode && !responseErrorReason && diversion.headersFor(responseCode, headersOf(this.#pause));
      if (!headers) return this.#fail(requestId, 'Failed');
      return this.#source.session.send('Fetch.continueResponse', {
        requestId,
        responseCode,
        responsePhrase: 'OK',
        responseHeaders: toEntries(headers),
      });
    });
  }

  /** Any reason but `Aborted` puts an error page in the place of the page, which a download must leave alone. */
  #fail(requestId: string, reason: Protocol.Network.ErrorReason): Promise<unknown> {
    return this.#source.session.send('Fetch.failRequest', {
      requestId,
      errorReason: this.diversion ? 'Aborted' : reason,
    });
  }

  #overrides(): object {
    const { url, method, headers, body } = this.changes;
    // Of a repeated request header, the browser would send only the last.
    const joined =
      headers &&
      toEntries(
        [...new Map(headers.map(([name]) => [name.toLowerCase(), name]))].map(([key, name]) => [
          name,
          valuesOf(headers, key).join(', '),
        ]),
      );
    return { url, method, headers: joined, postData: body?.toString('base64') };
  }

  /** A request that its page cancels never pauses again. */
  #whileWanted<T>(verb: string, task: () => Promise<T>): Promise<T> {
    const { session, scope } = this.#source;
    return withDeadline(
      `${verb} ${displayUrl(this.url)}`,
      scope.owner,
      { timeout: this.diversion && Number.POSITIVE_INFINITY },
      (deadline) => {
        deadline.seen = 'the server has not answered.';
        const cancel = (code: string): void => {
          this.#isCancelled = code === 'net::ERR_ABORTED';
          deadline.end(() => new RequestError(`${displayUrl(this.url)} ended with ${code}.`, code));
        };
        deadline.onEnd(session.lifetime.onEnd((reason) => deadline.end(reason)));
        deadline.onEnd(
          scope.events.on(
            'finish',
            ({ start, end }) =>
              start.requestId === this.#first.networkId && end?.failure && cancel(end.failure),
          ),
        );
        return task().catch((error: unknown) => {
          this.#isCancelled ||= isGone(error);
          throw error;
        });
      },
    );
  }

  #settle(send: (requestId: string) => Promise<unknown>): Promise<void> {
    const settle = async (): Promise<void> => {
      // The browser takes no decision while it is fetching or reading for us.
      if (this.#fetching) await this.#fetching.then(() => this.#body).catch(ignore);
      const { requestId } = this.#pause;
      try {
        await send(requestId);
      } catch (error) {
        if (this.isAbandoned || isGone(error)) return;
        await this.#fail(requestId, 'Failed').catch(ignore);
        throw error;
      }
    };
    this.outcome = settle();
    this.outcome.catch(ignore);
    return this.outcome;
  }
}

function isGone(error: unknown): boolean {
  return (
    error instanceof ProtocolError &&
    /Invalid InterceptionId|Invalid state|not enabled|Session with given id/.test(error.reason)
  );
}
