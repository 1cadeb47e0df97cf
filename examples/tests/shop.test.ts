// End-to-end tests of the bundled shop. Run them with `npx vitest run examples/tests`.
import { test as base, expect } from 'sleight/vitest';
import { CUSTOMER, startShop } from '../shop/server.js';

const test = base.extend({
  async baseURL({}, use) {
    await using shop = await startShop();
    await use(shop.url);
  },
});

test('a product that is sold out cannot be bought', async ({ tab }) => {
  await tab.goto('/');
  await expect(tab).toHaveTitle('All products · Magic shop');
  await expect(tab.query('.product')).toHaveCount(6);
  await expect(tab.query('.product').nth(2).find({ role: 'button' })).not.toBeEnabled();
});

test('a product goes into the cart', async ({ tab }) => {
  await tab.goto('/');
  await tab.find({ role: 'link', name: 'Vanishing cabinet' }).click();
  await tab.find({ role: 'button', name: 'Add to cart' }).click();
  await expect(tab).toHaveURL('/cart');
  await expect(tab.query('.product .price')).toHaveText(['$1,299.00']);
});

test('each test starts with an empty cart', async ({ tab }) => {
  await tab.goto('/cart');
  await expect(tab.query('.product')).toBeHidden();
});

test('a customer signs in', async ({ tab }) => {
  await tab.goto('/account');
  await tab.find({ label: 'E-mail' }).fill(CUSTOMER.email);
  await tab.find({ label: 'Password' }).fill(CUSTOMER.password);
  await tab.find({ label: 'Remember me' }).check();
  await expect(tab.find({ label: 'Remember me' })).toBeChecked();
  await tab.find({ role: 'button', name: 'Sign in' }).click();
  await expect(tab.query('.account')).toContainText(CUSTOMER.email);
});
