import { once } from 'node:events';
import type { Command } from 'commander';
import { UsageError } from '../common/errors.js';
import { checkWritable, writeFileAtomically } from '../common/files.js';
import { Lifetime } from '../common/lifetime.js';
import { isRecord } from '../common/options.js';
import { scratchFolder } from '../common/scratch.js';
import { displayUrl } from '../common/urls.js';
import { crawl, crawlResults } from '../crawl/crawl.js';
import { CrawlError } from '../crawl/errors.js';
import type { StoreOptions } from '../crawl/options.js';
import type { CrawlRecord, CrawlSummary } from '../crawl/results.js';
import { type CrawlFlags, crawlOptions, formatOf, withCrawlFlags } from './crawl-flags.js';
import { interruptSignal } from './interrupts.js';
import { render, toJson } from './output.js';
import { amount, Progress } from './progress.js';
import { FIELD_HELP, recordsWanted, skipNotice } from './record-flags.js';

const FAILURES_REPEATED = 10;

const EXAMPLES = `${FIELD_HELP}

Examples:
  sleight crawl https://example.com --scope .book --field title=h3 --follow a.next --state job -o books.csv
  sleight crawl --urls urls.txt --schema product.json --queue redis://127.0.0.1 -o products.jsonl`;

export function addCrawlCommand(program: Command): void {
  withCrawlFlags(program.command('crawl').description('collect the data of many pages'))
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(urls: string[], flags: CrawlFlags): Promise<void> {
  const { output, urlField, skipInvalid } = flags;
  const format = formatOf(flags);
  const options = crawlOptions(urls, flags);
  const { schema, columns } = await recordsWanted('crawl', flags);
  if (urlField && columns.includes(urlField))
    throw new UsageError(`--url-field "${urlField}" is the name of a field already.`);
  if (output) await checkWritable(output);

  // Anything but a stream of lines is written from the store, which has each record once however often the crawl was stopped.
  const isStreamed = !output && format === 'jsonl';
  const { queue, name, state = queue || isStreamed ? undefined : scratchFolder(new Lifetime()) } = options;
  const signal = interruptSignal();
  const started = performance.now();
  const progress: Progress = new Progress(() => job.summary, options.maxPages);
  let problem: unknown;
  const job = crawl({
    ...{ ...options, schema, state, signal },
    onError: ({ url, error }) => progress.say(`sleight: ${displayUrl(url)} failed. ${error.message}`),
    onInvalid: skipInvalid ? (error) => progress.say(skipNotice(error)) : undefined,
  });
  try {
    using _progress = progress;
    for await (const record of job) {
      if (!isStreamed) continue;
      if (process.stdout.isTTY) progress.clear();
      await print(`${toJson(rowOf(record, urlField))}\n`);
    }
  } catch (error) {
    if (job.summary.pages === 0 && !signal.aborted) throw error;
    problem = error;
  }

  const { summary } = job;
  const isOutOfReach = Boolean(queue) && problem instanceof CrawlError && problem.code === 'store';
  if (!isStreamed && !isOutOfReach && (!problem || summary.records > 0)) {
    const pieces = render(
      () => rowsOf({ state, queue, name }, urlField),
      format,
      urlField ? [urlField, ...columns] : columns,
    );
    if (output) await writeFileAtomically(output, pieces);
    else for await (const piece of pieces) await print(piece);
  }
  console.error(report(summary, performance.now() - started, isOutOfReach ? undefined : output));
  const canResume = Boolean(options.state ?? queue);
  if (problem || (summary.failed > 0 && canResume)) console.error(advice(Boolean(problem), canResume));
  if (problem && !signal.aborted) throw problem;
  if (summary.failed > 0) process.exitCode ||= 1;
}

async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

function rowOf({ url, data }: CrawlRecord, urlField: string | undefined): unknown {
  return urlField ? { [urlField]: url, ...(isRecord(data) ? data : { value: data }) } : data;
}

async function* rowsOf(store: StoreOptions, urlField: string | undefined): AsyncGenerator<unknown> {
  for await (const record of crawlResults(store)) yield rowOf(record, urlField);
}

function report(
  { pages, rendered, empty, records, failed, skipped, queued, failures }: CrawlSummary,
  ms: number,
  output?: string,
): string {
  const others = Object.entries({
    rendered,
    'without records': empty,
    failed,
    skipped,
    'still queued': queued,
  })
    .filter(([, count]) => count > 0)
    .map(([what, count]) => `${count.toLocaleString('en-US')} ${what}`);
  const lines = failures
    .slice(0, FAILURES_REPEATED)
    .map(
      ({ url, error }) => `  ${displayUrl(url)}: ${error.message.replace(/\s*\n\s*/g, ' ').slice(0, 300)}`,
    );
  if (failed > lines.length) lines.push(`  and ${failed - lines.length} more`);
  const place = output && records > 0 ? ` They are in ${output}.` : '';
  const details = others.length > 0 ? ` (${others.join(', ')})` : '';
  return [
    `${amount(records, 'record')} from ${amount(pages, 'page')}${details}, in ${(ms / 1000).toFixed(1)} s.${place}`,
    ...lines,
  ].join('\n');
}

function advice(isUnfinished: boolean, canResume: boolean): string {
  if (!isUnfinished) return 'Run the same command again to retry the pages that failed.';
  return canResume
    ? 'The crawl is not finished. Run the same command again to resume it.'
    : 'The crawl is not finished, and cannot be resumed. With --state DIR, running the same command again carries on.';
}
