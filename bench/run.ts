// Usage: npm run bench [-- WORD], where WORD picks the jobs whose names contain it.

import { cpus } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { findBrowser } from '../src/browser/find-browser.js';
import { launchContenders, NAMES, type Name } from './contenders.js';
import type { Job, Prepared } from './job.js';
import { crawlJob } from './jobs/crawl.js';
import { extractJob } from './jobs/extract.js';
import { clickJob, typeJob } from './jobs/input.js';
import { interceptJob } from './jobs/intercept.js';
import { navigateJob, newTabJob } from './jobs/navigate.js';
import { startSite } from './site.js';

const WARM_UP_ROUNDS = 2;
/** Lets the last browser finish painting, so that its work is not timed as the next one's. */
const REST = 100;

const jobs: Job[] = [
  extractJob(1000, 21, 1),
  extractJob(10_000, 15),
  navigateJob,
  newTabJob,
  clickJob,
  typeJob,
  interceptJob,
  crawlJob('auto', 0.2),
  crawlJob('always', 1),
];

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

async function measure(
  { run, check }: Prepared,
  { rounds, warmUps = WARM_UP_ROUNDS }: Job,
): Promise<Record<Name, number>> {
  const times: Record<Name, number[]> = { sleight: [], puppeteer: [], playwright: [] };
  for (let round = 0; round < warmUps + rounds; round++) {
    const first = round % NAMES.length;
    for (const name of [...NAMES.slice(first), ...NAMES.slice(0, first)]) {
      await setTimeout(REST);
      const start = performance.now();
      const result = await run[name]();
      if (round >= warmUps) times[name].push(performance.now() - start);
      await check(result, name);
    }
  }
  return {
    sleight: median(times.sleight),
    puppeteer: median(times.puppeteer),
    playwright: median(times.playwright),
  };
}

using site = await startSite();
await using contenders = await launchContenders(await findBrowser(undefined, true));
console.log(
  `Chromium ${contenders.sleight.browser.version}, Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n`,
);
console.log(
  '| job | Sleight, ms | Puppeteer, ms | Playwright, ms | ratio to the faster | target |\n|---|---|---|---|---|---|',
);

const results = new Map<string, Record<Name, number>>();
for (const job of jobs.filter(({ name }) => name.includes(process.argv[2] ?? ''))) {
  const prepared = await job.prepare(contenders, site);
  const medians = await measure(prepared, job);
  await prepared.cleanUp?.();
  results.set(job.name, medians);
  const ratio = medians.sleight / Math.min(medians.puppeteer, medians.playwright);
  const verdict = job.target === undefined ? '' : `${job.target}${ratio > job.target ? ', missed' : ''}`;
  console.log(
    `| ${[job.name, ...NAMES.map((name) => medians[name].toFixed(1)), ratio.toFixed(2), verdict].join(' | ')} |`,
  );
}

const [small, large] = [1000, 10_000].map((count) => results.get(`extract ${count} records`)?.sleight);
if (small && large)
  console.log(
    `\nTen times the records take Sleight ${(large / small).toFixed(1)} times as long (target 12).`,
  );
