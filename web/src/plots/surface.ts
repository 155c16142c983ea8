import type { Palette } from "../styles/palette.ts";
import type { Pixels } from "./pixels.ts";
import { at } from "./thin.ts";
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
