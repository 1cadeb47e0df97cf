import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';
import { test } from '../support/fixtures.js';
import { sleight } from '../support/processes.js';

const EXECUTABLE = { os: 3, attrs: 0o100755 << 16 };

test('a browser is installed from a mirror that wants a login, and then found', async ({
  server,
  folder,
}) => {
  const program = strToU8(`#!/bin/sh\nPATH='${process.env.PATH}' exec ${process.env.CHROME_PATH} "$@"\n`);
  server.route('/LATEST_RELEASE_STABLE', '156.0.1.2\n');
  server.route(
    '/156.0.1.2/linux64/chrome-linux64.zip',
    Buffer.from(zipSync({ 'chrome-linux64/chrome': [program, EXECUTABLE] })),
  );
  const mirror = server.url().replace('//', '//me:hunter%402@');
  const env = { ...process.env, SLEIGHT_CACHE_DIR: folder, SLEIGHT_MIRROR: mirror };

  const installed = await sleight(['install'], { env });
  expect(installed).toMatchObject({
    code: 0,
    stdout: `${folder}/chrome/linux-156.0.1.2/chrome-linux64/chrome\n`,
  });
  expect(new Set(server.requests.map(({ headers }) => headers.authorization))).toEqual(
    new Set([`Basic ${btoa('me:hunter@2')}`]),
  );
  const found = await sleight(['extract', server.route('/', '<p>works'), '--field', 'p=p'], {
    env: { ...env, CHROME_PATH: '', PATH: folder },
  });
  expect(JSON.parse(found.stdout)).toEqual({ p: 'works' });
  const missing = await sleight(['install', '1.2.3.4'], { env });
  expect(missing).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('404') });
  expect(missing.stderr).not.toContain('hunter');
});
