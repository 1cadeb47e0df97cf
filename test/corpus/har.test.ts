import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { corpusFile } from '../support/corpus.js';
import { test } from '../support/fixtures.js';

test.for(['firefox', 'charles', 'insomnia', 'fiddler'])(
  '%s.har serves its recorded bodies',
  async (name, { tab }) => {
    const file = corpusFile(`har/${name}.har`);
    const recorded = JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, '')).log.entries.filter(
      ({ response }) => response.content.text,
    );
    const { misses } = await tab.replayHar(file);
    expect((await tab.goto(recorded[0].request.url)).status).toBe(200);
    expect(recorded.length).toBeGreaterThan(0);

    // A page of our own on each origin, so that every body can be asked for without CORS in the way.
    await tab.intercept('**/blank', (request) => request.fulfill({ body: '' }));
    for (const { request, response } of recorded) {
      await tab.goto(new URL('/blank', request.url));
      const body = await (await tab.request.get(request.url)).bytes();
      expect(
        body.equals(Buffer.from(response.content.text, response.content.encoding ?? 'utf8')),
        request.url,
      ).toBe(true);
    }
    expect(misses.filter(({ url }) => recorded.some(({ request }) => request.url === url))).toEqual([]);
  },
);
