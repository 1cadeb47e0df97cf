// Signs in to the bundled shop as a person would. Pass --headful to watch.
import { Browser } from 'sleight';
import { CUSTOMER, startShop } from './shop/server.js';

await using shop = await startShop();
await using browser = await Browser.launch({
  headless: !process.argv.includes('--headful'),
  humanize: { typos: true },
});
const tab = await browser.newTab(shop.url);

await tab.find({ role: 'link', name: 'Account' }).click();
await tab.find({ label: 'E-mail' }).type(CUSTOMER.email);
await tab.find({ label: 'Password' }).type(CUSTOMER.password);
await tab.find({ label: 'Remember me' }).check();
await tab.find({ role: 'button', name: 'Sign in' }).click();

const outcome = { signedIn: tab.query('.account'), refused: tab.find({ role: 'alert' }) };
console.log(await outcome[await tab.race(outcome)].text());
