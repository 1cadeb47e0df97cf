// What people do, as the 10th percentile, the median and the 90th percentile. docs/humanized.md names the sources.
import type { Point } from '../src/common/geometry.js';
import type { TimedPoint } from '../src/input/human/mouse-path.js';

export const PEOPLE = {
  moves: [
    {
      label: '100–300',
      range: [100, 300],
      duration: [294, 490, 766],
      ratio: [1.02, 1.2, 2.95],
      peak: [0.1, 0.3, 0.56],
    },
    {
      label: '300–600',
      range: [300, 600],
      duration: [382, 566, 838],
      ratio: [1.02, 1.11, 1.6],
      peak: [0.1, 0.28, 0.49],
    },
    {
      label: 'over 600',
      range: [600, 1000],
      duration: [452, 640, 923],
      ratio: [1.01, 1.05, 1.27],
      peak: [0.11, 0.27, 0.45],
    },
  ],
  buttonHold: [55, 78, 118],
  keyHold: [65, 103, 156],
  keyGap: [85, 168, 450],
  rollover: 0.2,
} as const;

export const SENTENCE = 'Pick any card from the deck, and keep it well hidden. Now watch my hands closely. ';

export function percentiles(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  return [0.1, 0.5, 0.9].map((share) => sorted[Math.floor(share * sorted.length)] ?? Number.NaN);
}

/** In px per ms, between each sample and the one before. */
export function speedsOf(path: TimedPoint[]): { at: number; speed: number }[] {
  return path.slice(1).map((point, index) => {
    const before = path[index] as TimedPoint;
    return {
      at: (point.at + before.at) / 2,
      speed: Math.hypot(point.x - before.x, point.y - before.y) / (point.at - before.at),
    };
  });
}

/** A move lasts from its first sample to its last, since that is all that a page sees of it. */
export function measureMove(
  from: Point,
  path: TimedPoint[],
): { duration: number; ratio: number; peak: number } {
  const [first, last] = [path[0], path.at(-1)] as [TimedPoint, TimedPoint];
  const length = path.reduce(
    (sum, { x, y }, at) => sum + Math.hypot(x - (path[at - 1] ?? from).x, y - (path[at - 1] ?? from).y),
    0,
  );
  const fastest = speedsOf(path).reduce((a, b) => (b.speed > a.speed ? b : a));
  const duration = last.at - first.at;
  return {
    duration,
    ratio: length / Math.hypot(last.x - from.x, last.y - from.y),
    peak: (fastest.at - first.at) / duration,
  };
}
