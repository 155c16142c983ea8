// Paths as flat arrays of positions. Passing thousands of numbers to a function one by one fills the heap.

import type { Path, Surface } from "./surface.ts";
import { at } from "./thin.ts";

/** Each point's left and top in turn. A NaN breaks a line. */
export type Points = Float64Array;

/** A line longer than this, in px, fills its plot, so that no dash would show. */
const LONGEST_DASHED = 200_000;

/** Gives room for some points. What it gave before is written over. */
function reusedRoom(): (count: number) => Points {
  let room = new Float64Array(0);
  return (count) => {
    if (room.length < 2 * count) room = new Float64Array(4 * count);
    return room.subarray(0, 2 * count);
  };
}

const roomForPath = reusedRoom();
const roomForDashes = reusedRoom();

/** Whether there is no point whose left is at `index`. */
export function isGap(points: Points, index: number): boolean {
  return (
    index < 0 ||
    index >= points.length ||
    Number.isNaN((points[index] as number) + (points[index + 1] as number))
  );
}

/** Where a path's rows lie. The result holds until the next call. */
export function placed({ px, py }: Pick<Surface, "px" | "py">, { x, y, rows }: Path): Points {
  const points = roomForPath(rows.length);
  for (let index = 0; index < rows.length; index++) {
    points[2 * index] = px(at(x, rows[index] as number));
    points[2 * index + 1] = py(at(y, rows[index] as number));
  }
  return points;
}

/** Visits the places of a path's rows, apart from its gaps. */
export function eachPoint(surface: Surface, path: Path, visit: (left: number, top: number) => void): void {
  const points = placed(surface, path);
  for (let index = 0; index < points.length; index += 2)
    if (!isGap(points, index)) visit(points[index] as number, points[index + 1] as number);
}

function distance(points: Points, index: number): number {
  const across = (points[index] as number) - (points[index - 2] as number);
  const down = (points[index + 1] as number) - (points[index - 1] as number);
  return Math.sqrt(across * across + down * down);
}

/** A line cut into dashes and gaps of the lengths in `pattern`. The result holds until the next call. */
export function dashed(points: Points, pattern: readonly number[]): Points {
  let length = 0;
  for (let index = 2; index < points.length; index += 2) length += distance(points, index) || 0;
  if (length > LONGEST_DASHED) return points;
  // Each cut adds a point, and every other one a break.
  const out = roomForDashes(points.length / 2 + 2 * Math.ceil(length / Math.min(...pattern)) + 2);
  let size = 0;
  let piece = 0;
  let pieceLeft = pattern[0] as number;
  for (let index = 0; index < points.length; index += 2) {
    const left = points[index] as number;
    const top = points[index + 1] as number;
    if (isGap(points, index)) {
      piece = 0;
      pieceLeft = pattern[0] as number;
    }
    const whole = index > 0 ? distance(points, index) || 0 : 0;
    for (pieceLeft -= whole; pieceLeft < 0; pieceLeft += pattern[piece] as number) {
      const back = -pieceLeft / whole;
      out[size++] = left + ((points[index - 2] as number) - left) * back;
      out[size++] = top + ((points[index - 1] as number) - top) * back;
      piece = (piece + 1) % pattern.length;
      if (piece % 2 === 0) continue;
      out[size++] = Number.NaN;
      out[size++] = Number.NaN;
    }
    if (piece % 2 === 1) continue;
    out[size++] = left;
    out[size++] = top;
  }
  return out.subarray(0, size);
}
