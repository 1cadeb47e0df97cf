import type { MatcherState } from 'vitest';
import type { WaitOptions } from '../common/deadline.js';
import {
  checkArgument,
  count,
  either,
  instanceOf,
  listOf,
  nonEmptyString,
  type Rule,
  regExp,
  string,
} from '../common/options.js';
import { describePattern, displayUrl, matchesUrl, type UrlPattern, urlPattern } from '../common/urls.js';
import type { ElementScope } from '../element/element-scope.js';
import { Locator } from '../element/locator.js';
import { firstOf } from '../element/path.js';
import { resolve } from '../element/resolve.js';
import { elementScope, Scope } from '../element/scope.js';
import type { Target } from '../element/target.js';
import { textOf } from '../element/text.js';
import type { Pin } from '../runtime/isolated-world.js';
import { DocumentScope } from '../tab/document-scope.js';
import type { TabCore } from '../tab/tab-core.js';
import { judge, type Observation, type Verdict } from './expectation.js';

type Text = string | RegExp;

/** A matcher that exists only for some subjects. */
type For<Subject, Needed, Args extends unknown[]> = Subject extends Needed
  ? (...args: [...Args, options?: WaitOptions]) => Promise<void>
  : never;

/** Each retries until it holds or its time is up, and must be awaited. Of several matches, they take the first. */
export interface SleightMatchers<T> {
  toBeVisible: For<T, ElementScope, []>;
  /** It also holds when nothing matches. */
  toBeHidden: For<T, ElementScope, []>;
  toBeEnabled: For<T, ElementScope, []>;
  toBeChecked: For<T, ElementScope, []>;
  /** The whole text, as `text()` reads it. An array stands for all matches, in order. */
  toHaveText: For<T, ElementScope, [expected: Text | Text[]]>;
  toContainText: For<T, ElementScope, [expected: Text]>;
  toHaveValue: For<T, ElementScope, [expected: Text]>;
  /** Without a value, it only has to be there. */
  toHaveAttribute: For<T, ElementScope, [name: string, expected?: Text]>;
  toHaveCount: For<T, Locator, [expected: number]>;
  /** A glob, a RegExp or a function. A string may be relative to the base URL. */
  toHaveURL: For<T, DocumentScope, [expected: UrlPattern]>;
  toHaveTitle: For<T, DocumentScope, [expected: Text]>;
}

const text = either(string, regExp);
const documentScope: Rule = { ...instanceOf(DocumentScope), expected: 'a tab or a frame' };
const MISSING: Observation = { matches: undefined, seen: 'nothing: no element matches' };

function show(value: Text | Text[] | null): string {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  return typeof value === 'string'
    ? JSON.stringify(value.length > 1000 ? `${value.slice(0, 1000)}…` : value)
    : `${value}`;
}

const tidy = (expected: Text): Text =>
  typeof expected === 'string' ? expected.replace(/\s+/g, ' ').trim() : expected;
const fits = (seen: string, expected: Text): boolean =>
  typeof expected === 'string' ? seen === expected : seen.search(expected) >= 0;

function ofPassword(matches: boolean): Observation {
  return { matches, expected: 'the given password', seen: matches ? 'that password' : 'another value' };
}

function targetOf(name: string, subject: unknown, kind: Rule): Target {
  checkArgument(name, 'what is passed to expect, which must not be a promise,', subject, kind);
  return Scope.targetOf(subject as Scope);
}

function ofFirst(
  { isNot }: MatcherState,
  name: string,
  subject: unknown,
  expected: string,
  options: WaitOptions,
  observe: (pin: Pin) => Promise<Observation>,
): Promise<Verdict> {
  const target = targetOf(name, subject, elementScope);
  const look = async (): Promise<Observation> => {
    const [pin] = (await resolve(target.path, 'first')).pins;
    return pin ? observe(pin) : MISSING;
  };
  return judge({ name, isNot, target, expected, options, look });
}

function visibility(
  { isNot }: MatcherState,
  name: string,
  subject: unknown,
  expected: 'visible' | 'hidden',
  options: WaitOptions,
): Promise<Verdict> {
  const target = targetOf(name, subject, elementScope);
  const look = async (): Promise<Observation> => {
    const { pins, count } = await resolve(firstOf(target.path), 'visible');
    const state = pins.length > 0 ? 'visible' : 'hidden';
    return { matches: state === expected, seen: count > 0 ? state : MISSING.seen };
  };
  return judge({
    name,
    isNot,
    target,
    expected,
    options,
    look,
    whenGone: { ...MISSING, matches: expected === 'hidden' },
  });
}

export const matchers = {
  toBeVisible(this: MatcherState, subject: unknown, options: WaitOptions = {}): Promise<Verdict> {
    return visibility(this, 'toBeVisible', subject, 'visible', options);
  },

  toBeHidden(this: MatcherState, subject: unknown, options: WaitOptions = {}): Promise<Verdict> {
    return visibility(this, 'toBeHidden', subject, 'hidden', options);
  },

  toBeEnabled(this: MatcherState, subject: unknown, options: WaitOptions = {}): Promise<Verdict> {
    return ofFirst(this, 'toBeEnabled', subject, 'enabled', options, async ({ world, id }) => {
      const { enabled } = await world.call('fieldState', id);
      return { matches: enabled, seen: enabled ? 'enabled' : 'disabled' };
    });
  },

  toBeChecked(this: MatcherState, subject: unknown, options: WaitOptions = {}): Promise<Verdict> {
    return ofFirst(this, 'toBeChecked', subject, 'checked', options, async ({ world, id }) => {
      const { checked } = await world.call('checkedState', id);
      return {
        matches: checked === true,
        seen: checked === true ? 'checked' : checked ? 'mixed' : 'unchecked',
      };
    });
  },

  toHaveText(
    this: MatcherState,
    subject: unknown,
    expected: Text | Text[],
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toHaveText', 'the text', expected, either(text, listOf(text)));
    if (!Array.isArray(expected))
      return ofFirst(this, 'toHaveText', subject, show(expected), options, async (pin) => {
        const seen = await textOf(pin);
        return { matches: fits(seen, tidy(expected)), seen: show(seen) };
      });
    const target = targetOf('toHaveText', subject, elementScope);
    const look = async (): Promise<Observation> => {
      const seen = await Promise.all((await resolve(target.path, 'all')).pins.map(textOf));
      return {
        matches:
          seen.length === expected.length && seen.every((each, at) => fits(each, tidy(expected[at] as Text))),
        seen: show(seen),
      };
    };
    return judge({ name: 'toHaveText', isNot: this.isNot, target, expected: show(expected), options, look });
  },

  toContainText(
    this: MatcherState,
    subject: unknown,
    expected: Text,
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toContainText', 'the text', expected, text);
    const part = tidy(expected);
    return ofFirst(this, 'toContainText', subject, `a text with ${show(expected)}`, options, async (pin) => {
      const seen = await textOf(pin);
      return { matches: typeof part === 'string' ? seen.includes(part) : fits(seen, part), seen: show(seen) };
    });
  },

  async toHaveValue(
    this: MatcherState,
    subject: unknown,
    expected: Text,
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toHaveValue', 'the value', expected, text);
    // Until the field has been seen, it may be one for a password.
    return ofFirst(this, 'toHaveValue', subject, 'the given value', options, async ({ world, id }) => {
      const [seen, isSecret] = await Promise.all([world.call('value', id), world.call('holdsPassword', id)]);
      const matches = fits(seen, expected);
      return isSecret ? ofPassword(matches) : { matches, expected: show(expected), seen: show(seen) };
    });
  },

  toHaveAttribute(
    this: MatcherState,
    subject: unknown,
    name: string,
    expected?: Text,
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toHaveAttribute', 'the name', name, nonEmptyString);
    if (expected !== undefined) checkArgument('toHaveAttribute', 'the value', expected, text);
    const wanted = expected === undefined ? `the attribute ${name}` : `${name}=${show(expected)}`;
    // Frameworks such as React copy what is typed into this attribute.
    const isValue = name.toLowerCase() === 'value';
    const unseen = isValue && expected !== undefined ? 'the given value' : wanted;
    return ofFirst(this, 'toHaveAttribute', subject, unseen, options, async ({ world, id }) => {
      const [seen, isSecret] = await Promise.all([
        world.call('attribute', id, name),
        isValue && world.call('holdsPassword', id),
      ]);
      if (seen === null)
        return { matches: false, expected: isSecret ? unseen : wanted, seen: `no attribute ${name}` };
      const matches = expected === undefined || fits(seen, expected);
      return isSecret ? ofPassword(matches) : { matches, expected: wanted, seen: `${name}=${show(seen)}` };
    });
  },

  toHaveCount(
    this: MatcherState,
    subject: unknown,
    expected: number,
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toHaveCount', 'the count', expected, count);
    const target = targetOf('toHaveCount', subject, { ...instanceOf(Locator), expected: 'a locator' });
    const look = async (): Promise<Observation> => {
      const seen = (await resolve(target.path, 'none')).count;
      return { matches: seen === expected, seen: `${seen}` };
    };
    return judge({ name: 'toHaveCount', isNot: this.isNot, target, expected: `${expected}`, options, look });
  },

  toHaveURL(
    this: MatcherState,
    subject: unknown,
    expected: UrlPattern,
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toHaveURL', 'the pattern', expected, urlPattern);
    const target = targetOf('toHaveURL', subject, documentScope);
    const pattern =
      typeof expected === 'string' && !expected.startsWith('*')
        ? (target.host as TabCore).parent.resolve(expected)
        : expected;
    const { frame } = target.path;
    const look = async (): Promise<Observation> => ({
      matches: matchesUrl(pattern, frame.url),
      seen: displayUrl(frame.url),
    });
    return judge({
      name: 'toHaveURL',
      isNot: this.isNot,
      target,
      expected: describePattern(pattern),
      options,
      look,
    });
  },

  toHaveTitle(
    this: MatcherState,
    subject: unknown,
    expected: Text,
    options: WaitOptions = {},
  ): Promise<Verdict> {
    checkArgument('toHaveTitle', 'the title', expected, text);
    const target = targetOf('toHaveTitle', subject, documentScope);
    const look = async (): Promise<Observation> => {
      const seen = await target.path.frame.isolated.call('title');
      return { matches: fits(seen, expected), seen: show(seen) };
    };
    return judge({ name: 'toHaveTitle', isNot: this.isNot, target, expected: show(expected), options, look });
  },
};
