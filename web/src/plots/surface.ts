import type { Palette } from "../styles/palette.ts";
import type { Pixels } from "./pixels.ts";
import { at, merged } from "./thin.ts";
import type { Values } from "./types.ts";

/** What a shape may use of a canvas. It is all that `SvgPen` has, so every plot can be saved as SVG. */
export type Pen = Pick<
  CanvasRenderingContext2D,
  | "fillStyle"
  | "strokeStyle"
  | "globalAlpha"
  | "lineWidth"
  | "lineJoin"
  | "setLineDash"
  | "font"
  | "textAlign"
  | "textBaseline"
  | "measureText"
  | "fillText"
  | "strokeText"
  | "save"
  | "restore"
  | "translate"
  | "beginPath"
  | "moveTo"
  | "lineTo"
  | "arc"
  | "rect"
  | "closePath"
  | "fillRect"
> & { fill(): void; stroke(): void };

/** Takes marks that are too many to be drawn one by one. */
export type Crowd = Pick<Pixels, "setInk" | "block" | "dots" | "line">;

/** A canvas in CSS pixels, whose origin is the top left of the plotting area. */
export interface Surface {
  /** Draws a shape. One that is `behind` does not cover the pixels. */
  draw: (shape: (context: Pen) => void, place?: "behind") => void;
  /** Where crowded marks go. */
  pixels: () => Crowd;
  /** Real pixels to one CSS pixel. A vector picture has none. */
  density?: number;
  palette: Palette;
  width: number;
  height: number;
  px: (x: number) => number;
  py: (y: number) => number;
}

/** Some rows of a pair of series. */
export interface Path {
  x: Values;
  y: Values | number;
  rows: readonly number[];
  /** The rows are the extremes, two by two, of buckets of this many rows. */
  bucket?: number;
}

export const TURN = 2 * Math.PI;

/** A canvas takes several times as long over one long zigzag as over pieces of this many points. */
export const PIECE = 12;

/** Visits each bucket of a thinned path, with the stretch that it covers. */
export function eachBucket(
  { px }: Surface,
  { x, rows, bucket = 1 }: Path,
  visit: (index: number, left: number, right: number) => void,
): void {
  for (let index = 0; index < rows.length; index += 2) {
    const start = (rows[index] ?? 0) - ((rows[index] ?? 0) % bucket);
    visit(index, px(at(x, start)), px(at(x, Math.min(start + bucket, x.length - 1))));
  }
}

/** In px. With even times, a bucket is at most 2.5 wide. */
const WIDEST_BAR = 8;
/** Like a bucket's size, it is a power of two. */
const OPENED_ROWS = 64;

/**
 * The rows to draw one by one, where a bucket is too wide for a bar: its extremes, and a sample of the rest.
 * Across a pause, a bar would show values where there are none.
 */
export function openedBucket(
  { x, y, rows, bucket = 1 }: Path,
  index: number,
  width: number,
): Path | undefined {
  if (width <= WIDEST_BAR) return undefined;
  const extremes = rows.slice(index, index + 2);
  const start = Math.floor((extremes[0] ?? 0) / bucket) * bucket;
  const steps = Math.min(bucket, OPENED_ROWS);
  const sample = Array.from({ length: steps + 1 }, (_, step) => start + (step * bucket) / steps);
  return { x, y, rows: merged(extremes, sample) };
}

/** A pause is this many times as long as the steps around it, of which this many on each side count. */
const PAUSE = 10;
const AROUND = 4;

/** Whether a pause that is wide enough to see leads to the row at `index` of a path. */
export function followsPause({ px }: Surface, { x, rows }: Path, index: number): boolean {
  const between = (from: number, to: number): number =>
    px(at(x, rows[to] ?? -1)) - px(at(x, rows[from] ?? -1));
  const step = between(index - 1, index);
  if (!(step > WIDEST_BAR)) return false;
  const [first, last] = [Math.max(0, index - 1 - AROUND), Math.min(rows.length - 1, index + AROUND)];
  return step > (PAUSE * (between(first, last) - step)) / (last - first - 1);
}
