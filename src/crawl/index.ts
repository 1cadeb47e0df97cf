export { type Crawl, crawl, crawlResults } from './crawl.js';
export { CrawlError } from './errors.js';
export type { CrawlOptions, CrawlRoute, PageOptions, Render, StoreOptions } from './options.js';
export type { CrawlFailure, CrawlRecord, CrawlSummary } from './results.js';
