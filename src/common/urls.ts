import { callback, either, nonEmptyString, regExp, rule } from './options.js';

/**
 * A glob over the whole URL (`*` stays within a path segment, `**` does not, everything else is literal),
 * a RegExp, or a function.
 */
export type UrlPattern = string | RegExp | ((url: URL) => boolean);

export const urlPattern = either(nonEmptyString, regExp, callback);

export const webUrl = rule(
  'a URL that starts with http:// or https://',
  (value) => typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value),
);

export function matchesUrl(pattern: UrlPattern, url: string): boolean {
  if (typeof pattern === 'function') return URL.canParse(url) && pattern(new URL(url));
  // Unlike `test`, `search` ignores the position that a global RegExp remembers.
  if (typeof pattern !== 'string') return url.search(pattern) >= 0;
  return matchesGlob(pattern, url) || (URL.canParse(pattern) && new URL(pattern).href === url);
}

/** Tracks every position that the glob can have reached, so no pattern or URL makes it backtrack. */
function matchesGlob(glob: string, url: string): boolean {
  let ends = [0];
  for (const token of glob.match(/\*\*+|\*|[^*]+/g) ?? []) {
    if (!token.startsWith('*')) {
      ends = ends.filter((at) => url.startsWith(token, at)).map((at) => at + token.length);
      continue;
    }
    const reached: number[] = [];
    for (const start of ends) {
      if (start <= (reached.at(-1) ?? -1)) continue;
      const slash = token === '*' ? url.indexOf('/', start) : -1;
      for (let at = start; at <= (slash < 0 ? url.length : slash); at++) reached.push(at);
    }
    ends = reached;
  }
  return ends.includes(url.length);
}

export function describePattern(pattern: UrlPattern): string {
  return typeof pattern === 'function' ? 'the given function' : displayUrl(String(pattern));
}

/** A URL fit for a message: no credentials, and not so long that it hides the rest. */
export function displayUrl(url: string): string {
  const safe = withoutLogin(url);
  return safe.length > 300 ? `${safe.slice(0, 300)}…` : safe;
}

export function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}

export function withoutLogin(url: string): string {
  return url.replace(/^((?:[a-z][\w+.-]*:\/\/)?)[^/?#]*@/i, '$1');
}
