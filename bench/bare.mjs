// The least that a client can do: commands over a pipe, with no checks, frames, deadlines or clean-up.
// It is plain JavaScript, so that the whole-script job needs no loader.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function launchBare(executable, flags) {
  const profile = mkdtempSync(join(tmpdir(), 'bare-'));
  const child = spawn(executable, [...flags, `--user-data-dir=${profile}`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const events = new EventEmitter();
  let [lastId, unfinished] = [0, ''];
  child.stdio[4].setEncoding('utf8').on('data', (text) => {
    const messages = (unfinished + text).split('\0');
    unfinished = messages.pop();
    for (const { id, sessionId = '', method, params, result } of messages.map((each) => JSON.parse(each)))
      events.emit(id ?? `${sessionId}${method}`, params ?? result);
  });
  const sendTo = (sessionId) => (method, params) => {
    child.stdio[3].write(`${JSON.stringify({ id: ++lastId, sessionId, method, params })}\0`);
    return new Promise((resolve) => events.once(lastId, resolve));
  };
  const browser = sendTo(undefined);

  async function newPage() {
    const { targetId } = await browser('Target.createTarget', { url: 'about:blank' });
    const { sessionId } = await browser('Target.attachToTarget', { targetId, flatten: true });
    const send = sendTo(sessionId);
    const viewport = { width: 1280, height: 720, deviceScaleFactor: 1, mobile: false };
    await Promise.all([send('Page.enable'), send('Emulation.setDeviceMetricsOverride', viewport)]);
    return {
      send,
      on: (method, listener) => events.on(`${sessionId}${method}`, listener),
      goto: (url) =>
        Promise.all([once(events, `${sessionId}Page.loadEventFired`), send('Page.navigate', { url })]),
      async evaluate(script) {
        const expression = `(async () => JSON.stringify(await (${script})${typeof script === 'string' ? '' : '()'}))()`;
        return JSON.parse(
          (await send('Runtime.evaluate', { expression, awaitPromise: true })).result.value ?? 'null',
        );
      },
      close: () =>
        Promise.all([once(events, 'Target.detachedFromTarget'), browser('Target.closeTarget', { targetId })]),
    };
  }

  async function close() {
    void browser('Browser.close');
    await once(child, 'exit');
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
  return { newPage, close };
}
