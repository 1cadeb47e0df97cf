import type { Protocol } from '../cdp/protocol.js';
import { either, isRecord, listOf, oneOf, type Rules, shape } from '../common/options.js';
import { matchesUrl, type UrlPattern, urlPattern } from '../common/urls.js';

/** The types that the browser can pause requests by. */
const PAUSABLE = {
  document: 'Document',
  stylesheet: 'Stylesheet',
  image: 'Image',
  media: 'Media',
  font: 'Font',
  script: 'Script',
  xhr: 'XHR',
  ping: 'Ping',
} as const;

export type ResourceType = keyof typeof PAUSABLE | 'fetch' | 'eventsource' | 'other';

/** A request must meet both. In a filter, `xhr`, `fetch` and `eventsource` are one type, as they are to interception. */
export interface RequestFilter {
  url?: UrlPattern;
  resourceTypes?: ResourceType[];
}

export const resourceTypesRule = listOf(oneOf(...Object.keys(PAUSABLE), 'fetch', 'eventsource', 'other'));
export const filterRules: Rules<RequestFilter> = { url: urlPattern, resourceTypes: resourceTypesRule };
export const patternOrFilter = either(urlPattern, shape(filterRules));

export function toFilter(given: UrlPattern | RequestFilter): RequestFilter {
  return isRecord(given) ? given : { url: given as UrlPattern };
}

export function resourceTypeOf(type = ''): ResourceType {
  const name = type.toLowerCase();
  return Object.hasOwn(PAUSABLE, name) || name === 'fetch' || name === 'eventsource'
    ? (name as ResourceType)
    : 'other';
}

const family = (type: ResourceType): keyof typeof PAUSABLE | 'other' =>
  type === 'fetch' || type === 'eventsource' ? 'xhr' : type;

export function matchesFilter(
  { url, resourceTypes }: RequestFilter,
  request: { url: string; resourceType: ResourceType },
): boolean {
  const isType =
    !resourceTypes || resourceTypes.some((type) => family(type) === family(request.resourceType));
  return isType && (!url || matchesUrl(url, request.url));
}

/** In the browser's patterns, `?` is a wildcard too. */
export function literalPattern(text: string): string {
  return text.replace(/[\\?*]/g, '\\$&');
}

function globsFor(url: UrlPattern = '**'): string[] {
  if (typeof url === 'function') return ['**'];
  if (typeof url === 'string') return [url, URL.parse(url)?.href ?? url];
  // A RegExp without choices must match its longest run of plain characters somewhere.
  if (url.ignoreCase || /[|()[\]{}]/.test(url.source.replace(/\\./g, ''))) return ['**'];
  const runs = url.source
    .replace(/\\([./?=-])(?![?*+])|\\.\w*|.(?=[?*+])|[.^$?*+]/g, (_, plain?: string) => plain ?? '\0')
    .split('\0');
  return [`**${runs.reduce((a, b) => (b.length > a.length ? b : a))}**`];
}

/** Patterns for the browser that pause every request that the filter matches, and as few others as they can. */
export function fetchPatterns({ url, resourceTypes }: RequestFilter): Protocol.Fetch.RequestPattern[] {
  const families = [...new Set(resourceTypes?.map(family))];
  const types =
    !resourceTypes || families.includes('other')
      ? [undefined]
      : families.map((type) => PAUSABLE[type as 'xhr']);
  const wildcards = new Set(globsFor(url).map((glob) => glob.split(/\*+/).map(literalPattern).join('*')));
  return [...wildcards].flatMap((urlPattern) => types.map((resourceType) => ({ urlPattern, resourceType })));
}
