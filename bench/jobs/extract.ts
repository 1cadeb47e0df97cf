import { deepStrictEqual } from 'node:assert';
import { byHand, listing, Product, recordsOf } from '../catalogue.js';
import { openInAll } from '../contenders.js';
import type { Job } from '../job.js';

export function extractJob(count: number, rounds: number, target?: number): Job {
  return {
    name: `extract ${count} records`,
    rounds,
    target,
    async prepare(contenders, site) {
      const url = site.page('/listing', listing(count));
      await openInAll(contenders, url);
      const expected = recordsOf(count, url);
      return {
        run: {
          sleight: () => contenders.sleight.tab.extractAll(Product, { scope: '.product' }),
          puppeteer: () => contenders.puppeteer.page.evaluate(byHand),
          playwright: () => contenders.playwright.page.evaluate(byHand),
          bare: () => contenders.bare.page.evaluate(byHand),
        },
        check: (records) => deepStrictEqual(records, expected),
      };
    },
  };
}
