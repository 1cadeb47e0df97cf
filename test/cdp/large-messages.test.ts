import { expect } from 'vitest';
import { failure, test } from '../support/fixtures.js';

const SLOW = { timeout: 240_000 };

test.for(['pipe', 'port'] as const)(
  'a message of 150 MB arrives over a %s',
  SLOW,
  async (transport, { launch }) => {
    const tab = await (await launch({ transport, timeout: 200_000 })).newTab();
    expect((await tab.evaluate(() => `x${'y'.repeat(150e6)}z`)) === `x${'y'.repeat(150e6)}z`).toBe(true);
  },
);

test(
  'an argument past the limit for a command goes in pieces, and such a command is refused',
  SLOW,
  async ({ launch }) => {
    const tab = await (await launch({ transport: 'port', timeout: 200_000 })).newTab();
    const text = `${'x'.repeat(7_999_997)}😀${'y'.repeat(100e6)}é`;
    const isWhole = (given: string) => given === `${'x'.repeat(7_999_997)}😀${'y'.repeat(100e6)}é`;
    expect(await tab.evaluate(isWhole, text)).toBe(true);
    expect((await failure(tab.send('Runtime.evaluate', { expression: text }))).message).toContain('100 MiB');
    expect(await tab.evaluate('1 + 1')).toBe(2);
  },
);
