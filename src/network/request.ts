import type { Protocol } from '../cdp/protocol.js';

/** Lower-case names. The values of a repeated header are joined with a line break. */
export type HeaderRecord = Record<string, string>;

function lowerCased(headers: Protocol.Network.Headers): HeaderRecord {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

/** What a server answered. */
export class HttpResponse {
  readonly url: string;
  readonly status: number;
  readonly statusText: string;
  readonly headers: HeaderRecord;

  /** @internal */
  constructor({ url, status, statusText, headers }: Protocol.Network.Response) {
    this.url = url;
    this.status = status;
    this.statusText = statusText;
    this.headers = lowerCased(headers);
  }

  /** Whether the status is from 200 to 299. */
  get ok(): boolean {
    return this.status >= 200 && this.status < 300;
  }
}
