// Calls that few programs need. They are sent with each use, which keeps the script of every document small.
import * as databases from './databases.js';
import * as pictures from './pictures.js';
import { reply } from './replies.js';
import * as webStorage from './web-storage.js';

const calls = { ...databases, ...pictures, ...webStorage };

export type ExtraCalls = typeof calls;

export default function call(name: keyof ExtraCalls, args: unknown[]): string | Promise<string> {
  return reply(() => (calls[name] as (...args: unknown[]) => unknown)(...args));
}
