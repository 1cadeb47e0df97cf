import { expect } from 'vitest';
import { failure, test } from '../support/fixtures.js';

test.for(['pipe', 'port'] as const)(
  '150 MB pass both ways over a %s',
  { timeout: 240_000 },
  async (transport, { launch }) => {
    const tab = await (await launch({ transport, timeout: 200_000 })).newTab();
    const text = `${'x'.repeat(7_999_997)}😀${'y'.repeat(142_000_000)}é`;
    expect((await tab.evaluate((given) => given, text)) === text).toBe(true);
    expect((await failure(tab.send('Runtime.evaluate', { expression: text }))).message).toContain('100 MiB');
    expect(await tab.evaluate('1 + 1')).toBe(2);
  },
);
