import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Browser } from 'sleight';
import { expect } from 'vitest';
import { WebSocketServer } from 'ws';
import { failure, test } from '../support/fixtures.js';
import { wiretap } from '../support/wiretap.js';

const SLOW = { timeout: 240_000 };

test.for(['pipe', 'port'] as const)(
  'a message of 150 MB arrives over a %s',
  SLOW,
  async (transport, { launch }) => {
    const tab = await (await launch({ transport, timeout: 200_000 })).newTab();
    expect((await tab.evaluate(() => `x${'y'.repeat(150e6)}z`)) === `x${'y'.repeat(150e6)}z`).toBe(true);
  },
);

test('a long argument goes in pieces, and a command past the limit is refused', async ({ launch }) => {
  const { browser, sent } = await wiretap((await launch({ transport: 'port' })).endpoint);
  const tab = await browser.newTab();
  expect((await failure(tab.send('Runtime.evaluate', { expression: 'x'.repeat(105e6) }))).message).toContain(
    '100 MiB',
  );
  expect(await tab.evaluate('1 + 1')).toBe(2);
  sent.length = 0;
  const isWhole = (given: string) => given === `${'x'.repeat(7_999_997)}😀${'y'.repeat(9e6)}é`;
  expect(await tab.evaluate(isWhole, `${'x'.repeat(7_999_997)}😀${'y'.repeat(9e6)}é`)).toBe(true);
  expect(sent.filter((method) => method === 'Runtime.callFunctionOn').length).toBeGreaterThanOrEqual(3);
  await browser.close();
});

test('a message past 512 MiB ends a pipe, and the error says so', async ({ folder }) => {
  const executablePath = join(folder, 'endless');
  writeFileSync(executablePath, '#!/bin/sh\nexec yes >&4\n', { mode: 0o755 });
  expect((await failure(Browser.launch({ executablePath }))).message).toContain('more than 512 MiB');
});

test('a message past 512 MiB ends a socket, and the error says so', async ({ onTestFinished }) => {
  const impostor = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => impostor.close());
  await once(impostor, 'listening');
  // The head of a text frame of 1 GiB. Nothing follows, so the refusal cannot have waited for it.
  const head = Buffer.from('817f0000000040000000', 'hex');
  impostor.on('connection', (client, { socket }) => client.on('message', () => socket.write(head)));
  const error = await failure(Browser.connect(`ws://127.0.0.1:${(impostor.address() as AddressInfo).port}`));
  expect(error.message).toContain('more than 512 MiB');
});
