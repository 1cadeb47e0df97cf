import type { Product } from './catalogue.js';

const money = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
const day = new Intl.DateTimeFormat('en-US', { dateStyle: 'long', timeZone: 'UTC' });

export const styles = `
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 0 auto; padding: 1rem; color: #222 }
header { display: flex; gap: 1rem; align-items: baseline }
header h1 { margin-right: auto }
.products { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem }
.product { border: 1px solid #ddd; border-radius: 8px; padding: 0 1rem 1rem }
.tag { background: #eee; border-radius: 4px; padding: 0 .4rem }
label { display: block; margin: .5rem 0 }
`;

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function page(title: string, body: string): string {
  return `<!doctype html><html lang="en-US"><meta charset="utf-8"><title>${escapeHtml(title)} · Magic shop</title>
<link rel="stylesheet" href="/shop.css">
<header><h1><a href="/">Magic shop</a></h1><a href="/cart">Cart</a><a href="/account">Account</a></header>
<main>${body}</main></html>`;
}

export function productCard({ id, name, price, tags, added, inStock, maker }: Product): string {
  return `<article class="product">
  <h2><a href="/products/${id}">${escapeHtml(name)}</a></h2>
  <p><span class="price">${money.format(price)}</span> ${inStock ? '<span class="in-stock">In stock</span>' : ''}</p>
  <p>By <span class="maker">${escapeHtml(maker)}</span>, added <span class="added">${day.format(new Date(added))}</span></p>
  <p>${tags.map((tag) => `<span class="tag">${escapeHtml(tag)}</span>`).join(' ')}</p>
  <form method="post" action="/cart"><button name="product" value="${id}" ${inStock ? '' : 'disabled'}>Add to cart</button></form>
</article>`;
}

export function signInForm(problem = ''): string {
  return `<h2>Sign in</h2><p role="alert">${escapeHtml(problem)}</p>
<form method="post" action="/login">
  <label>E-mail <input type="email" name="email" required></label>
  <label>Password <input type="password" name="password" required></label>
  <label><input type="checkbox" name="remember"> Remember me</label>
  <button>Sign in</button>
</form>`;
}
