import { createRequire } from 'node:module';

type Log = (format: string, ...values: unknown[]) => void;

/** Undefined unless `DEBUG` names `sleight:<topic>`, so that a message that nobody reads is not even put together. */
export function logger(topic: 'browser' | 'call' | 'protocol'): Log | undefined {
  if (!process.env.DEBUG) return undefined;
  const log = (createRequire(import.meta.url)('debug') as typeof import('debug'))(`sleight:${topic}`);
  return log.enabled ? log : undefined;
}
