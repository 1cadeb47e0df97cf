import fc from 'fast-check';

type Path = string[];

/** The last of these cannot even be turned into a string or a number. */
const WRONG_VALUES = [
  undefined,
  null,
  true,
  -1,
  0.5,
  1e300,
  '',
  'x',
  'a\nb',
  [],
  [null],
  [[]],
  {},
  { toString: 0 },
];

function pathsIn(value: unknown): Path[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    [key],
    ...pathsIn(inner).map((path) => [key, ...path]),
  ]);
}

/** The JSON of `sound`, with one value removed or replaced by a wrong one. */
export function damagedJson(sound: object): fc.Arbitrary<string> {
  return fc
    .tuple(fc.constantFrom(...pathsIn(sound)), fc.constantFrom<unknown>(...WRONG_VALUES))
    .map(([path, wrong]) => {
      const copy = JSON.parse(JSON.stringify(sound));
      path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)] = wrong;
      return JSON.stringify(copy);
    });
}

/** `sound`, cut short or with a few characters replaced. */
export function damagedText(sound: string): fc.Arbitrary<string> {
  const junk = fc.string({ unit: fc.constantFrom(...'\t\n\0 "\\{[,.-:#9é'), maxLength: 2 });
  return fc
    .tuple(fc.nat(sound.length - 1), fc.constantFrom(0, 1, 5, sound.length), junk)
    .map(([at, length, text]) => sound.slice(0, at) + text + sound.slice(at + length));
}

/** What shows that an error of JavaScript's own was passed on as the reason. */
export const ENGINE_WORDS = /is not a function|is not iterable|Cannot (read prop|convert|destructure)/;
