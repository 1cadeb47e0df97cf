import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Flags that keep a browser from every other host. */
export const OFFLINE = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1'];

export interface Site extends Disposable {
  /** Serves `html` at `path`, with any query, and gives its URL. */
  page(path: string, html: string): string;
}

export async function startSite(): Promise<Site> {
  const pages = new Map<string, string>();
  const server = createServer((request, response) => {
    const html = pages.get(request.url?.split('?')[0] ?? '');
    response
      .writeHead(html ? 200 : 404, {
        'content-type': 'text/html; charset=utf-8',
        'cache-control': 'no-store',
      })
      .end(html);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    page(path, html): string {
      pages.set(path, `<!doctype html><html lang="en">${html}`);
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;
    },
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}
