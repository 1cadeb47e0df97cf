import { strictEqual } from 'node:assert';
import { listing } from '../catalogue.js';
import type { Job } from '../job.js';

interface Navigable {
  goto(url: string): Promise<{ status: number | (() => number) } | null>;
  close(): Promise<void>;
}

async function visit(tab: Navigable, url: string): Promise<number | undefined> {
  const response = await tab.goto(url);
  return typeof response?.status === 'function' ? response.status() : response?.status;
}

/** The bare protocol does not learn the status. */
const check = (status: unknown, name: string): void => strictEqual(status, name === 'bare' ? undefined : 200);

export const navigateJob: Job = {
  name: 'navigate an open tab',
  rounds: 31,
  target: 1,
  async prepare({ sleight, puppeteer, playwright, bare }, site) {
    const url = site.page('/small', listing(30));
    let visits = 0;
    const next = (tab: Navigable) => () => visit(tab, `${url}?${visits++}`);
    return {
      run: {
        sleight: next(sleight.tab),
        puppeteer: next(puppeteer.page),
        playwright: next(playwright.page),
        bare: next(bare.page),
      },
      check,
    };
  },
};

export const newTabJob: Job = {
  name: 'new tab, load, close',
  rounds: 15,
  target: 1,
  async prepare({ sleight, puppeteer, playwright, bare }, site) {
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
        bare: once(() => bare.browser.newPage()),
      },
      check,
    };
  },
};
