import type { Point, Size } from '../common/geometry.js';

/** Four bytes for each pixel: red, green, blue and alpha. */
export interface Bitmap extends Size {
  data: Uint8Array;
}

export interface Placed extends Point {
  /** The share of the picture's contrast that this place accounts for: 1 for the same pixels, 0 for a blank area. */
  score: number;
}

/** Every place is tried with this many of the picture's pixels, and only the best places with all of them. */
const SAMPLES = 400;
const FINALISTS = 200;

/** A place is given up when its first few pixels differ this many times as much as those of the last finalist. */
const GLANCE = 32;
const GLANCE_SLACK = 1.5;

/** Keeps a picture of one colour, which has no contrast, from matching nothing but itself exactly. */
const LEAST_CONTRAST = 3 * 12 ** 2;

/** The opaque pixels of a picture, as offsets into the scene with their colours, in the order in which to compare them. */
function probesOf(
  { width, height, data }: Bitmap,
  sceneWidth: number,
): { probes: Int32Array; contrast: number } {
  const channel = (pixel: number, at: number): number => data[4 * pixel + at] as number;
  const opaque = Array.from({ length: width * height }, (_, pixel) => pixel).filter(
    (pixel) => channel(pixel, 3) >= 250,
  );
  const means = [0, 1, 2].map(
    (at) => opaque.reduce((sum, pixel) => sum + channel(pixel, at), 0) / opaque.length,
  );
  const deviations = new Float32Array(width * height);
  let contrast = opaque.length * LEAST_CONTRAST;
  for (const pixel of opaque) {
    deviations[pixel] = means.reduce((sum, mean, at) => sum + (channel(pixel, at) - mean) ** 2, 0);
    contrast += deviations[pixel];
  }
  // The striking pixels rule a place out soonest. They take turns with the others, and both are spread over the picture.
  const scattered = opaque.sort((a, b) => ((a * 0.618_034) % 1) - ((b * 0.618_034) % 1));
  const isStriking = (pixel: number): boolean => (deviations[pixel] as number) > contrast / opaque.length;
  const [striking, plain] = [scattered.filter(isStriking), scattered.filter((pixel) => !isStriking(pixel))];
  const probes = new Int32Array(4 * opaque.length);
  for (let at = 0; at < probes.length; at += 4) {
    const pixel = (
      at % 8 === 0 ? (striking.pop() ?? plain.pop()) : (plain.pop() ?? striking.pop())
    ) as number;
    probes[at] = 4 * (Math.floor(pixel / width) * sceneWidth + (pixel % width));
    probes.set(data.subarray(4 * pixel, 4 * pixel + 3), at + 1);
  }
  return { probes, contrast };
}

/** The sum of squared differences. It stops at `bound`, since the place is then out of the running. */
function difference(scene: Uint8Array, corner: number, probes: Int32Array, bound: number): number {
  let sum = 0;
  for (let at = 0; at < probes.length && sum < bound; at += 4) {
    const pixel = corner + (probes[at] as number);
    const red = (scene[pixel] as number) - (probes[at + 1] as number);
    const green = (scene[pixel + 1] as number) - (probes[at + 2] as number);
    const blue = (scene[pixel + 2] as number) - (probes[at + 3] as number);
    sum += red * red + green * green + blue * blue;
  }
  return sum;
}

/** Gives a test of whether the place at a corner shows the same as the place one pixel to its left, as in blank areas. */
function repeatsIn(scene: Bitmap, { width, height }: Size): (x: number, y: number) => boolean {
  const row = scene.width + 1;
  // At each corner, how many pixels above and to the left of it differ from their left neighbours.
  const changes = new Int32Array(row * (scene.height + 1));
  const { data } = scene;
  for (let y = 0; y < scene.height; y++) {
    for (let x = 1, inRow = 0, at = 4 * (y * scene.width + 1); x < scene.width; x++, at += 4) {
      if (data[at] !== data[at - 4] || data[at + 1] !== data[at - 3] || data[at + 2] !== data[at - 2])
        inRow++;
      changes[(y + 1) * row + x + 1] = inRow + (changes[y * row + x + 1] as number);
    }
  }
  const upTo = (x: number, y: number): number => changes[y * row + x] as number;
  return (x, y) =>
    x > 0 && upTo(x + width, y + height) - upTo(x, y + height) === upTo(x + width, y) - upTo(x, y);
}

/**
 * The best place for a picture, and of equally good ones the first. Pixels that are not opaque match anything.
 * It yields between rows, so that the caller can let other work run.
 */
export function* search(picture: Bitmap, scene: Bitmap): Generator<void, Placed | undefined> {
  const { probes, contrast } = probesOf(picture, scene.width);
  const sample = probes.subarray(0, 4 * SAMPLES);
  const glance = probes.subarray(0, 4 * GLANCE);
  const isRepeat = repeatsIn(scene, picture);
  let finalists: { corner: number; sum: number }[] = [];
  let bound = Number.POSITIVE_INFINITY;
  const keepBest = (): void => {
    finalists = finalists.sort((a, b) => a.sum - b.sum || a.corner - b.corner).slice(0, FINALISTS);
    bound = finalists[FINALISTS - 1]?.sum ?? bound;
  };
  for (let y = 0; y + picture.height <= scene.height; y++) {
    for (let x = 0; x + picture.width <= scene.width; x++) {
      const corner = 4 * (y * scene.width + x);
      const glanceBound = (bound * GLANCE_SLACK * glance.length) / sample.length;
      if (isRepeat(x, y) || difference(scene.data, corner, glance, glanceBound) >= glanceBound) continue;
      const sum = difference(scene.data, corner, sample, bound);
      if (sum < bound && finalists.push({ corner, sum }) === 2 * FINALISTS) keepBest();
    }
    yield;
  }
  keepBest();
  let best: { corner: number; sum: number } | undefined;
  for (const { corner } of finalists.sort((a, b) => a.corner - b.corner)) {
    const sum = difference(scene.data, corner, probes, best?.sum ?? Number.POSITIVE_INFINITY);
    if (!best || sum < best.sum) best = { corner, sum };
    yield;
  }
  if (!best) return undefined;
  const pixel = best.corner / 4;
  return {
    x: pixel % scene.width,
    y: Math.floor(pixel / scene.width),
    score: Math.max(1 - best.sum / contrast, 0),
  };
}
