import {
  type BrowserContext,
  chromium,
  type Browser as PlaywrightBrowser,
  type Page as PlaywrightPage,
} from 'playwright-core';
import puppeteer, { type Browser as PuppeteerBrowser, type Page as PuppeteerPage } from 'puppeteer-core';
import { Browser, type Tab } from 'sleight';
import { OFFLINE } from './site.js';

const viewport = { width: 1280, height: 720 };

export const NAMES = ['sleight', 'puppeteer', 'playwright'] as const;
export type Name = (typeof NAMES)[number];

/** One open tab of each, all on the same binary and viewport. */
export interface Contenders extends AsyncDisposable {
  sleight: { browser: Browser; tab: Tab };
  puppeteer: { browser: PuppeteerBrowser; page: PuppeteerPage };
  playwright: { browser: PlaywrightBrowser; context: BrowserContext; page: PlaywrightPage };
}

export async function launchContenders(executablePath: string): Promise<Contenders> {
  const args = OFFLINE;
  const isRoot = process.getuid?.() === 0;
  const ours = await Browser.launch({ executablePath, viewport, args, humanize: false });
  const theirs = await puppeteer.launch({
    executablePath,
    pipe: true,
    headless: executablePath.includes('headless-shell') ? 'shell' : true,
    defaultViewport: viewport,
    args: isRoot ? [...args, '--no-sandbox'] : args,
  });
  const other = await chromium.launch({ executablePath, args, chromiumSandbox: !isRoot });
  const context = await other.newContext({ viewport });
  return {
    sleight: { browser: ours, tab: await ours.newTab() },
    puppeteer: { browser: theirs, page: await theirs.newPage() },
    playwright: { browser: other, context, page: await context.newPage() },
    async [Symbol.asyncDispose](): Promise<void> {
      await Promise.all([ours.close(), theirs.close(), other.close()]);
    },
  };
}

/** Opens a URL in all three tabs. */
export async function openInAll({ sleight, puppeteer, playwright }: Contenders, url: string): Promise<void> {
  for (const tab of [sleight.tab, puppeteer.page, playwright.page]) await tab.goto(url);
}

export function evaluateIn(
  { sleight, puppeteer, playwright }: Contenders,
  name: Name,
  script: string,
): Promise<unknown> {
  if (name === 'sleight') return sleight.tab.evaluate(script);
  return name === 'puppeteer' ? puppeteer.page.evaluate(script) : playwright.page.evaluate(script);
}
