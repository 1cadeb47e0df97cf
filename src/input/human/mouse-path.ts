// Fitted to point-and-click movements of 120 people in the SapiMouse data set. See docs/humanized.md.
import type { Point, Size } from '../../common/geometry.js';
import { clamp, type Random, type Spread } from './random.js';

/** A position, and when it is reached, in ms from the start. */
export interface TimedPoint extends Point {
  at: number;
}

interface Move {
  from: Point;
  to: Point;
  /** The width of what is aimed at, along the way there. */
  targetWidth: number;
  /** The path stays inside this. */
  viewport: Size;
}

/** A mouse reports about as often as the screen is drawn. */
export const SAMPLE_INTERVAL = 1000 / 60;
export const BUTTON_HOLD: Spread = [55, 78, 117];
/** From the end of the move to the press, and between the clicks of a double click. */
export const PAUSE_BEFORE_PRESS: Spread = [40, 80, 160];

/** Fitts's law: ms, and ms for each bit of difficulty. */
const FITTS = { base: 325, perBit: 86 };
const DURATION_FACTOR: Spread = [0.66, 1, 1.48];
/** How much longer than the straight line a path is, in px. People add about as much to a short move as to a long one. */
const DETOUR: Spread = [6, 42, 290];
/** When speed peaks, as a share of the duration. */
const PEAK: Record<'short' | 'long', Spread> = { short: [0.13, 0.33, 0.61], long: [0.12, 0.29, 0.49] };
const SHORT_MOVE = 300;
const CURVE_SEGMENTS = 48;

/** Position from 0 to 1 over time from 0 to 1, with the least change of acceleration. */
export function minimumJerk(time: number): number {
  const t = clamp(time, 0, 1);
  return t ** 3 * (10 - 15 * t + 6 * t * t);
}

const distance = (a: Point, b: Point): number => Math.hypot(b.x - a.x, b.y - a.y);

/** A fast curved stroke that lands near the target, then a slow one that corrects it. */
export function planMove({ from, to, targetWidth, viewport }: Move, random: Random): TimedPoint[] {
  const span = distance(from, to);
  if (span < 3) return [{ ...to, at: 0 }];
  const bits = Math.log2(span / clamp(targetWidth, 4, 200) + 1);
  // The data has no moves under 100 px. Those shrink towards a nudge.
  const scale = Math.min(span / 100, 1);
  const duration = (FITTS.base + FITTS.perBit * bits) * random.draw(DURATION_FACTOR) * Math.sqrt(scale);
  const detour = Math.min(random.draw(DETOUR) * scale, 2.5 * span);
  const inside = ({ x, y }: Point): Point => ({
    x: clamp(x, Math.min(0, to.x), Math.max(viewport.width - 1, to.x)),
    y: clamp(y, Math.min(0, to.y), Math.max(viewport.height - 1, to.y)),
  });

  const landing = inside(firstLanding(from, to, detour, random));
  const along = curveOfLength(from, landing, span + detour - distance(landing, to), inside, random);
  const peak = clamp(random.draw(span < SHORT_MOVE ? PEAK.short : PEAK.long), 0.07, 0.68);
  const halfStroke = Math.min(peak, 0.9 - peak, 0.36);
  // A stroke that peaks late is led up to by a slow drift.
  const drift = peak > halfStroke ? 0.08 : 0;
  const correctionStart = peak + 0.5 * halfStroke;
  const tremor = {
    hertz: random.between(8, 12),
    phase: random.between(0, 2 * Math.PI),
    size: random.between(0.3, 0.8),
  };

  const points: TimedPoint[] = [];
  const samples = Math.ceil(duration / SAMPLE_INTERVAL);
  for (let sample = 1; sample < samples; sample++) {
    const time = sample / samples;
    const at = sample * SAMPLE_INTERVAL;
    const stroke = minimumJerk((time - peak + halfStroke) / (2 * halfStroke));
    const base = along(drift * Math.min(time / peak, 1) + (1 - drift) * stroke);
    const correction = minimumJerk((time - correctionStart) / (1.05 - correctionStart));
    const angle = (2 * Math.PI * tremor.hertz * at) / 1000 + tremor.phase;
    const shake = tremor.size * Math.sin(Math.PI * time);
    const { x, y } = inside({
      x: Math.round(base.x + (to.x - landing.x) * correction + shake * Math.sin(angle)),
      y: Math.round(base.y + (to.y - landing.y) * correction + shake * Math.cos(1.3 * angle)),
    });
    points.push({ x, y, at });
  }
  points.push({ ...to, at: samples * SAMPLE_INTERVAL });
  // A mouse that has not moved a whole pixel reports nothing.
  return points.filter((point, index) => distance(point, points[index - 1] ?? from) > 0);
}

/** Where the first stroke ends: past the target if the detour leaves room for the way back, or else short of it. */
function firstLanding(from: Point, to: Point, detour: number, random: Random): Point {
  const span = distance(from, to);
  const miss = Math.min(random.between(0.03, 0.1) * span + 6, span / 3);
  const beyond = detour > 24 && random.chance(0.6) ? Math.min(0.35 * detour, 2 * miss) : -miss;
  const aside = random.normal() * Math.min(0.3 * miss, 0.2 * detour);
  const [dx, dy] = [(to.x - from.x) / span, (to.y - from.y) / span];
  return { x: to.x + dx * beyond - dy * aside, y: to.y + dy * beyond + dx * aside };
}

/** A cubic Bézier curve, bowed until it is `length` long. Gives the point at a share of that length. */
function curveOfLength(
  from: Point,
  to: Point,
  length: number,
  inside: (point: Point) => Point,
  random: Random,
): (share: number) => Point {
  const span = distance(from, to) || 1;
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const handles = [
    { along: random.between(0.15, 0.4), out: random.between(0.7, 1.3) },
    { along: random.between(0.6, 0.85), out: random.between(0.2, 1.1) },
  ];
  const trace = (bow: number): Point[] => {
    const [a, b] = handles.map(({ along, out }) => ({
      x: from.x + dx * along - (dy / span) * bow * out,
      y: from.y + dy * along + (dx / span) * bow * out,
    })) as [Point, Point];
    return Array.from({ length: CURVE_SEGMENTS + 1 }, (_, index) =>
      bezier(from, a, b, to, index / CURVE_SEGMENTS),
    );
  };
  const bowTo = (side: number): Point[] => {
    let [low, high] = [0, 2 * length];
    while (high - low > 0.25) {
      const middle = (low + high) / 2;
      if ((runningLengths(trace(side * middle)).at(-1) as number) < length) low = middle;
      else high = middle;
    }
    return trace(side * low);
  };
  const overflow = (curve: Point[]): number =>
    curve.reduce((sum, point) => sum + distance(point, inside(point)), 0);
  const side = random.chance(0.5) ? 1 : -1;
  const [chosen, mirrored] = [bowTo(side), bowTo(-side)];
  const curve = overflow(chosen) <= overflow(mirrored) ? chosen : mirrored;

  const lengths = runningLengths(curve);
  return (share) => {
    const wanted = share * (lengths.at(-1) as number);
    const found = lengths.findIndex((each) => each >= wanted);
    const end = found < 0 ? CURVE_SEGMENTS : Math.max(found, 1);
    const [a, b] = [curve[end - 1], curve[end]] as [Point, Point];
    return between(a, b, (wanted - (lengths[end - 1] as number)) / (distance(a, b) || 1));
  };
}

export function between(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

function bezier(p0: Point, p1: Point, p2: Point, p3: Point, t: number): Point {
  const middle = between(p1, p2, t);
  return between(between(between(p0, p1, t), middle, t), between(middle, between(p2, p3, t), t), t);
}

function runningLengths(points: Point[]): number[] {
  let total = 0;
  return points.map((point, index) => {
    total += distance(points[index - 1] ?? point, point);
    return total;
  });
}

/** Where to aim, as shares of the target's width and height: around its middle, and never at its edge. */
export function landingSpot(random: Random): Point {
  return { x: 0.5 + 0.15 * random.normal(), y: 0.5 + 0.13 * random.normal() };
}
