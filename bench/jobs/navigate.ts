import { strictEqual } from 'node:assert';
import type { Job } from '../job.js';
import { listing } from './extract.js';

interface Navigable {
  goto(url: string): Promise<{ status: number | (() => number) } | null>;
  close(): Promise<void>;
}

async function visit(tab: Navigable, url: string): Promise<number | undefined> {
  const response = await tab.goto(url);
  return typeof response?.status === 'function' ? response.status() : response?.status;
}

export const navigateJob: Job = {
  name: 'navigate an open tab',
  rounds: 31,
  async prepare({ sleight, puppeteer, playwright }, site) {
    const url = site.page('/small', listing(30));
    let visits = 0;
    const next = (tab: Navigable) => () => visit(tab, `${url}?${visits++}`);
    return {
      run: { sleight: next(sleight.tab), puppeteer: next(puppeteer.page), playwright: next(playwright.page) },
      check: (status) => strictEqual(status, 200),
    };
  },
};

export const newTabJob: Job = {
  name: 'new tab, load, close',
  rounds: 15,
  async prepare({ sleight, puppeteer, playwright }, site) {
    const url = site.page('/small', listing(30));
    const once = (open: () => Promise<Navigable>) => async () => {
      const tab = await open();
      return visit(tab, url).finally(() => tab.close());
    };
    return {
      run: {
        sleight: once(() => sleight.browser.newTab()),
        puppeteer: once(() => puppeteer.browser.newPage()),
        playwright: once(() => playwright.context.newPage()),
      },
      check: (status) => strictEqual(status, 200),
    };
  },
};
