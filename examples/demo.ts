// Reads the bundled shop's products as typed records.
import { Browser, field } from 'sleight';
import { z } from 'zod';
import { startShop } from './shop/server.js';

const Product = z.object({
  name: field('h2'),
  url: field('h2 a', z.url(), { attribute: 'href' }),
  price: field('.price', z.number()),
  inStock: field('.in-stock', z.boolean()),
  added: field('.added', z.iso.date()),
  tags: field('.tag', z.array(z.string())),
});

await using shop = await startShop();
await using browser = await Browser.launch();
const tab = await browser.newTab(shop.url);
console.log(JSON.stringify(await tab.extractAll(Product, { scope: '.product' }), null, 2));
