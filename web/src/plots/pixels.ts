// Crowded marks are written straight into pixels. A canvas takes several times as long over thousands of
// small shapes, and longest over dashes and over lines wider than one pixel.

import { isGap, type Points } from "./points.ts";

const OPAQUE = 255 << 24;
const SHADES = 256;
/** Stands in for the run of an upright line, in pixels. */
const TINY = 1e-6;

/** Plots paint one after another, so they share one buffer. */
let shared = new ArrayBuffer(0);

/** A transparent picture. Its coordinates are in CSS pixels, of which each has `density` real ones. */
export class Pixels {
  /** Red in the lowest byte and opacity in the highest, not premultiplied: the layout of `ImageData`. */
  readonly values: Int32Array<ArrayBuffer>;
  private color = 0;
  private opacity = 255;

  constructor(
    readonly width: number,
    readonly height: number,
    private readonly density: number,
    /** The real pixel at which x is 0. */
    private readonly origin = 0,
  ) {
    if (shared.byteLength < 4 * width * height) shared = new ArrayBuffer(4 * width * height);
    this.values = new Int32Array(shared, 0, width * height).fill(0);
  }

  /** `color` is #rrggbb. Lines are opaque whatever the `opacity`. */
  setInk(color: string, opacity = 1): void {
    const rgb = Number.parseInt(color.slice(1), 16);
    this.color = (rgb >> 16) | (rgb & 0xff00) | ((rgb & 0xff) << 16);
    this.opacity = Math.round(255 * opacity);
  }

  /** A rectangle on whole pixels, at least one of them wide. */
  block(left: number, top: number, right: number, bottom: number): void {
    const { density } = this;
    const first = nearest(left * density);
    this.fill(
      first,
      nearest(top * density),
      Math.max(first + 1, nearest(right * density)),
      nearest(bottom * density),
    );
  }

  /** A square of two CSS pixels about each point. */
  dots(points: Points): void {
    const { density } = this;
    const size = nearest(2 * density);
    for (let index = 0; index < points.length; index += 2) {
      const left = ((points[index] as number) - 1) * density;
      const top = ((points[index + 1] as number) - 1) * density;
      if (!Number.isNaN(left + top))
        this.fill(nearest(left), nearest(top), nearest(left) + size, nearest(top) + size);
    }
  }

  /** A line of one CSS pixel. In each column it fills the heights that it takes within half that of the middle. */
  line(points: Points): void {
    const { width, density, origin } = this;
    const reach = (density - 1) / 2;
    for (let index = 0; index < points.length; index += 2) {
      const isEnd = isGap(points, index + 2);
      // A point between two gaps is a segment of no length.
      if (isGap(points, index) || (isEnd && !isGap(points, index - 2))) continue;
      const next = isEnd ? index : index + 2;
      const start = (points[index] as number) <= (points[next] as number) ? index : next;
      const end = index + next - start;
      const left = (points[start] as number) * density + origin;
      const right = (points[end] as number) * density + origin;
      const first = (points[start + 1] as number) * density;
      const last = (points[end + 1] as number) * density;
      const slope = (last - first) / Math.max(right - left, TINY);
      // A flat line needs its whole width added to those heights, and a steep one none.
      const padding = density / 2 / (Math.sqrt(1 + slope * slope) + Math.abs(slope));
      for (let column = Math.max(0, left - reach) | 0; column <= right + reach && column < width; column++) {
        const from = column - reach;
        const enters = from <= left ? first : first + (from - left) * slope;
        const leaves = from + density >= right ? last : first + (from + density - left) * slope;
        const top = (Math.min(enters, leaves) - padding) * SHADES;
        this.span(column, top | 0, (top + (Math.abs(leaves - enters) + 2 * padding) * SHADES) | 0);
      }
    }
  }

  private fill(left: number, top: number, right: number, bottom: number): void {
    const { values, width, origin, color, opacity } = this;
    const start = Math.max(0, top) * width;
    const end = Math.min(this.height, bottom) * width;
    const plain = color | (opacity << 24);
    const last = Math.min(width, right + origin);
    for (let column = Math.max(0, left + origin); column < last; column++) {
      for (let index = start + column; index < end; index += width) {
        if (values[index] === 0) values[index] = plain;
        else blend(values, index, color, opacity);
      }
    }
  }

  /** An opaque stretch of one column, in 256ths of a pixel. Its ends shade their pixels in part. */
  private span(column: number, from: number, to: number): void {
    const { values, width, color } = this;
    const top = Math.max(0, from);
    const bottom = Math.min(this.height * SHADES - 1, to);
    if (top >= bottom) return;
    const first = (top >> 8) * width + column;
    const last = (bottom >> 8) * width + column;
    if (first === last) {
      blend(values, first, color, bottom - top);
      return;
    }
    blend(values, first, color, 255 - (top & 255));
    for (let index = first + width; index < last; index += width) values[index] = color | OPAQUE;
    blend(values, last, color, bottom & 255);
  }
}

function nearest(value: number): number {
  return Math.floor(value + 0.5) | 0;
}

/** Lays `color` over one pixel, at an opacity from 0 to 255. */
function blend(values: Int32Array, index: number, color: number, opacity: number): void {
  const below = values[index] as number;
  if (below >>> 24 === 0) {
    values[index] = color | (opacity << 24);
    return;
  }
  const total = 255 - ((((255 - opacity) * (255 - (below >>> 24)) + 128) * 257) >> 16);
  const share = ((opacity << 8) / total) | 0;
  // Red and blue are mixed in one multiplication.
  const redBlue = (Math.imul(color & 0xff00ff, share) + Math.imul(below & 0xff00ff, 256 - share)) >> 8;
  const green = ((color & 0xff00) * share + (below & 0xff00) * (256 - share)) >> 8;
  values[index] = (redBlue & 0xff00ff) | (green & 0xff00) | (total << 24);
}
