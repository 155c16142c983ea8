import type { Palette } from "../styles/palette.ts";
import { at } from "./thin.ts";
import type { Values } from "./types.ts";

/** A canvas in CSS pixels, whose origin is the top left of the plotting area. */
export interface Surface {
  context: CanvasRenderingContext2D;
  palette: Palette;
  /** Pixels of the screen to one of these. */
  density: number;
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

export function eachPoint(
  { px, py }: Surface,
  { x, y, rows }: Path,
  visit: (x: number, y: number) => void,
): void {
  for (const row of rows) {
    const left = px(at(x, row));
    const top = py(at(y, row));
    if (!Number.isNaN(left + top)) visit(left, top);
  }
}

/** A rectangle on whole pixels of the screen, which is both sharp and quick to fill. */
export function block(
  { context, density }: Surface,
  left: number,
  top: number,
  right: number,
  bottom: number,
): void {
  const x = Math.round(left * density);
  const y = Math.round(top * density);
  const width = Math.max(1, Math.round(right * density) - x);
  context.fillRect(x / density, y / density, width / density, (Math.round(bottom * density) - y) / density);
}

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
