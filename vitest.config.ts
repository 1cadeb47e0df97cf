import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests use the built package, loaded by Node itself as a user's program would load it.
  resolve: {
    alias: [{ find: /^sleight$/, replacement: fileURLToPath(new URL('dist/index.js', import.meta.url)) }],
  },
  test: {
    server: { deps: { external: [/\/dist\//] } },
    globalSetup: 'test/support/global-setup.ts',
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true },
    projects: [
      { extends: true, test: { name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/corpus/**'] } },
      { extends: true, test: { name: 'corpus', include: ['test/corpus/*.test.ts'] } },
    ],
  },
});
