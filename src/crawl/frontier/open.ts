import type { StoreOptions } from '../options.js';
import type { PageResult } from '../results.js';
import type { Frontier, FrontierOptions } from './frontier.js';
import { LocalFrontier } from './local-frontier.js';
import { localResults } from './local-store.js';
import { RedisFrontier } from './redis-frontier.js';
import { redisResults } from './redis-store.js';

export function openFrontier(options: FrontierOptions): Promise<Frontier> {
  return options.queue ? RedisFrontier.open(options) : LocalFrontier.open(options);
}

export function readResults(options: StoreOptions): AsyncIterable<PageResult> {
  return options.state ? localResults(options.state) : redisResults(options);
}
