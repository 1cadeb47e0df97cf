// Records signing in and shopping, then does the same again from the HAR file, with the shop gone.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Browser, field, type Tab } from 'sleight';
import { z } from 'zod';
import { CUSTOMER, startShop } from './shop/server.js';

const Item = z.object({ name: field('h2'), price: field('.price', z.number()) });

async function goShopping(tab: Tab, url: string): Promise<z.output<typeof Item>[]> {
  await tab.goto(`${url}/account`);
  await tab.find({ label: 'E-mail' }).fill(CUSTOMER.email);
  await tab.find({ label: 'Password' }).fill(CUSTOMER.password);
  await tab.find({ role: 'button', name: 'Sign in' }).click();
  for (const product of [2, 6]) {
    await tab.goto(`${url}/products/${product}`);
    await tab.find({ role: 'button', name: 'Add to cart' }).click();
  }
  return tab.extractAll(Item, { scope: '.product' });
}

const folder = await mkdtemp(join(tmpdir(), 'shop-'));
const file = join(folder, 'shopping.har');
await using browser = await Browser.launch({ humanize: false });

const shop = await startShop();
const liveTab = await browser.newTab();
const recording = await liveTab.recordHar();
const live = await goShopping(liveTab, shop.url);
await recording.save(file);
await shop[Symbol.asyncDispose]();

const context = await browser.newContext();
const { misses } = await context.replayHar(file);
const offline = await goShopping(await context.newTab(), shop.url);

console.log(JSON.stringify({ live, offline, misses }, null, 2));
await rm(folder, { recursive: true });
