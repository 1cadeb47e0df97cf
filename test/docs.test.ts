import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { startShop } from '../examples/shop/server.js';
import { test } from './support/fixtures.js';
import { root, run } from './support/processes.js';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function blocks(page: string, language: string) {
  return [
    ...readFileSync(join(root, page), 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')),
  ].map(([, code]) => code);
}

test.for(pages.filter((page) => blocks(page, 'ts').length > 0))(
  'the examples in %s run',
  async (page, { folder }) => {
    await using shop = await startShop();
    const examples = blocks(page, 'ts').map(
      (code) =>
        `{ await using tab = await browser.newTab('https://shop.example'); {\n${code.replace(/^import .*$/gm, '')}} }`,
    );
    const program = `import { Browser, field, retry, Tab } from '${root}dist/index.js'; import { crawl, crawlResults } from '${root}dist/crawl.js'; import { z } from 'zod';
    await using browser = await Browser.launch();\n${examples.join('\n')}`;
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
    writeFileSync(join(folder, 'examples.mts'), program.replaceAll('https://shop.example', shop.url));
    expect(await run(process.execPath, ['--import', 'tsx', 'examples.mts'], { cwd: folder })).toMatchObject({
      code: 0,
      stderr: '',
    });
  },
);

test('the commands in docs/cli.md run', async ({ folder }) => {
  await using shop = await startShop();
  const commands = blocks('docs/cli.md', 'sh').join('').replaceAll('https://shop.example', shop.url);
  const result = await run('sh', ['-ec', `sleight() { node ${root}dist/cli.js "$@"; }\n${commands}`], {
    cwd: folder,
  });
  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('Vanishing cabinet') });
});
