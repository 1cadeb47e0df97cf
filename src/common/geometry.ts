/** CSS pixels from the top left corner of the tab's viewport. */
export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Point, Size {}

/** The corners of a box after transforms, starting at its own top left and going clockwise. */
export type Quad = readonly [Point, Point, Point, Point];

export function quadFromList([
  x0 = 0,
  y0 = 0,
  x1 = 0,
  y1 = 0,
  x2 = 0,
  y2 = 0,
  x3 = 0,
  y3 = 0,
]: number[]): Quad {
  return [
    { x: x0, y: y0 },
    { x: x1, y: y1 },
    { x: x2, y: y2 },
    { x: x3, y: y3 },
  ];
}

export function cornersOf({ x, y, width, height }: Box): Quad {
  return quadFromList([x, y, x + width, y, x + width, y + height, x, y + height]);
}

/** Its width or height is 0 or less if the two do not meet. */
export function overlap(a: Box, b: Box): Box {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  return {
    x,
    y,
    width: Math.min(a.x + a.width, b.x + b.width) - x,
    height: Math.min(a.y + a.height, b.y + b.height) - y,
  };
}

export function contains(box: Box, { x, y }: Point): boolean {
  return x >= box.x && y >= box.y && x < box.x + box.width && y < box.y + box.height;
}

export function boundsOf(points: readonly Point[]): Box {
  const xs = points.map(({ x }) => x);
  const ys = points.map(({ y }) => y);
  const x = Math.min(...xs);
  const y = Math.min(...ys);
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

/** Maps points between a flat rectangle and the quad that it is drawn as, perspective included. */
export class Projection {
  readonly #size: Size;
  /** The 3 × 3 matrix that takes the unit square to the quad, row by row. */
  readonly #matrix: readonly [number, number, number, number, number, number, number, number];

  constructor(size: Size, [p0, p1, p2, p3]: Quad) {
    const skew = { x: p0.x - p1.x + p2.x - p3.x, y: p0.y - p1.y + p2.y - p3.y };
    const right = { x: p1.x - p2.x, y: p1.y - p2.y };
    const bottom = { x: p3.x - p2.x, y: p3.y - p2.y };
    const area = right.x * bottom.y - bottom.x * right.y || 1;
    const g = (skew.x * bottom.y - bottom.x * skew.y) / area;
    const h = (right.x * skew.y - skew.x * right.y) / area;
    const [a, b] = [p1.x - p0.x + g * p1.x, p3.x - p0.x + h * p3.x];
    const [d, e] = [p1.y - p0.y + g * p1.y, p3.y - p0.y + h * p3.y];
    this.#size = size;
    this.#matrix = [a, b, p0.x, d, e, p0.y, g, h];
  }

  /** From the rectangle to the quad. */
  outward({ x, y }: Point): Point {
    const [a, b, c, d, e, f, g, h] = this.#matrix;
    const u = x / (this.#size.width || 1);
    const v = y / (this.#size.height || 1);
    const w = g * u + h * v + 1;
    return { x: (a * u + b * v + c) / w, y: (d * u + e * v + f) / w };
  }

  /** From the quad to the rectangle. */
  inward({ x, y }: Point): Point {
    const [a, b, c, d, e, f, g, h] = this.#matrix;
    const [ux, vx, uy, vy] = [a - g * x, b - h * x, d - g * y, e - h * y];
    const area = ux * vy - vx * uy || 1;
    return {
      x: (((x - c) * vy - vx * (y - f)) / area) * this.#size.width,
      y: ((ux * (y - f) - (x - c) * uy) / area) * this.#size.height,
    };
  }
}
