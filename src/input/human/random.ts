/** The 10th percentile, the median and the 90th percentile of something that people do. */
export type Spread = readonly [low: number, median: number, high: number];

/** How many standard deviations the 90th percentile of a normal distribution is from its mean. */
const Z_90 = 1.2816;
/** Draws are cut off here, so that one in a thousand does not take ten times as long as the rest. */
const Z_LIMIT = 2.4;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** A seeded source of chance. The same seed gives the same draws on every machine. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
  }

  /** From 0 up to 1: a counter that steps by the golden ratio, scrambled by MurmurHash3's finalizer. */
  next(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  normal(): number {
    const z = Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
    return clamp(z, -Z_LIMIT, Z_LIMIT);
  }

  /** Log-normal on each side of the median, so that all three percentiles hold. `bias` is in standard deviations. */
  draw([low, median, high]: Spread, bias = 0): number {
    const z = clamp(this.normal() + bias, -Z_LIMIT, Z_LIMIT);
    return median * (z < 0 ? median / low : high / median) ** (z / Z_90);
  }
}
