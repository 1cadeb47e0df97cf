import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { products } from './catalogue.js';
import { page, productCard, styles } from './pages.js';

export interface Shop extends AsyncDisposable {
  url: string;
}

function respond(request: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, body: string, type = 'text/html'): void => {
    response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
  };
  const product = products.find(({ id }) => request.url === `/products/${id}`);
  if (request.url === '/')
    send(200, page('All products', `<div class="products">${products.map(productCard).join('')}</div>`));
  else if (request.url === '/shop.css') send(200, styles, 'text/css');
  else if (product) send(200, page(product.name, productCard(product)));
  else send(404, page('Not found', '<p>There is no such page.</p>'));
}

/** A small shop on a free loopback port, for the examples to work on. */
export async function startShop(): Promise<Shop> {
  const server = createServer(respond).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://localhost:${(server.address() as AddressInfo).port}`,
    async [Symbol.asyncDispose](): Promise<void> {
      server.close().closeAllConnections();
    },
  };
}
