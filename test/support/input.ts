import { describe } from 'vitest';
import { test } from './fixtures.js';

/** Set SEED to try other paths and timings. */
export const seed = Number(process.env.SEED ?? 1);

/** Keeps every trusted event of the given types in `log`, as "type:target id". */
export const recorder = (types: string) => `<script>
  window.log = [];
  for (const type of '${types}'.split(' ')) document.addEventListener(type, (event) => log.push((event.isTrusted ? '' : 'fake ') + type + ':' + (event.target.id ?? '')), true);
</script>`;

/** Runs the same tests at machine speed and like a quick person. */
export function bothWays(define: (modeTest: typeof test, humanized: boolean) => void) {
  describe.for([false, true])('humanized: %s', (humanized) => {
    const modeTest = test.extend<{ mode: undefined }>({
      mode: [
        async ({ tab }, use) => {
          tab.humanize = humanized && { seed, speed: 3 };
          await use(undefined);
        },
        { auto: true },
      ],
    });
    define(modeTest as typeof test, humanized);
  });
}
