import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findBrowser } from '../../src/browser/find-browser.js';

/** Every browser of the run, also those of child processes, gets a folder that is removed and can reach no other host. */
export default async function setup() {
  if (process.env.SLEIGHT_TEST_BROWSER) return;
  const folder = mkdtempSync(join(tmpdir(), 'st-'));
  const wrapper = join(folder, 'offline-browser');
  const rules = 'MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1';
  writeFileSync(wrapper, `#!/bin/sh\nexec "$SLEIGHT_TEST_BROWSER" '--host-resolver-rules=${rules}' "$@"\n`, {
    mode: 0o755,
  });
  Object.assign(process.env, {
    SLEIGHT_TEST_BROWSER: await findBrowser(undefined, true),
    CHROME_PATH: wrapper,
    TMPDIR: folder,
    SLEIGHT_CACHE_DIR: join(folder, 'cache'),
  });
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
