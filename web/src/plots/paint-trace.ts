import { ink } from "../styles/palette.ts";
import { dashed, eachPoint, isGap, type Points, placed } from "./points.ts";
import { clamp } from "./ranges.ts";
import { eachBucket, openedBucket, type Path, type Pen, PIECE, type Surface, TURN } from "./surface.ts";
import { at } from "./thin.ts";
import type { Mark, Style } from "./types.ts";

export const DASHES: Partial<Record<Mark, number[]>> = {
  dashed: [6, 4],
  dotted: [2, 3],
  "dash-dot": [9, 3, 2, 3],
};

/** A line thinned into buckets larger than this is drawn as bars. */
const LARGEST_STROKED = 16;
/** A trace over more rows than this is drawn fine. */
const CROWD = 650;

function isCrowd({ bucket, rows }: Path): boolean {
  return bucket !== undefined || (rows.at(-1) ?? 0) - (rows[0] ?? 0) >= CROWD;
}

export function strokePoints(context: Pen, points: Points): void {
  context.beginPath();
  for (let index = 0; index < points.length; index += 2) {
    if (isGap(points, index)) continue;
    const [left, top] = [points[index] as number, points[index + 1] as number];
    // The stub keeps a lone value between two gaps visible.
    if (isGap(points, index - 2)) context.moveTo(left - 1, top);
    context.lineTo(left, top);
  }
  context.stroke();
}

/** The same line on a canvas, a piece at a time. */
function strokeInPieces(context: Pen, whole: Points, dashes?: readonly number[]): void {
  const points = dashes ? dashed(whole, dashes) : whole;
  context.beginPath();
  let count = 0;
  for (let index = 0; index < points.length; index += 2) {
    if (isGap(points, index)) continue;
    const [left, top] = [points[index] as number, points[index + 1] as number];
    if (isGap(points, index - 2)) context.moveTo(isGap(points, index + 2) ? left - 1 : left, top);
    context.lineTo(left, top);
    if (++count % PIECE > 0 || isGap(points, index - 2)) continue;
    context.stroke();
    context.beginPath();
    if (isGap(points, index + 2)) continue;
    // The next piece starts half a pixel back, so that it draws the corner.
    const [across, down] = [(points[index - 2] as number) - left, (points[index - 1] as number) - top];
    const back = 0.5 / Math.max(0.5, Math.hypot(across, down));
    context.moveTo(left + back * across, top + back * down);
    context.lineTo(left, top);
  }
  context.stroke();
}

/** One upright bar a bucket, from its least value to its greatest: far cheaper than stroking a zigzag. */
function bars(surface: Surface, path: Path, mark: Mark): void {
  const pixels = surface.pixels();
  const { y, rows } = path;
  const [dash = 1, gap = 0] = DASHES[mark] ?? [];
  let before = Number.NaN;
  eachBucket(surface, path, (index, left, right) => {
    const opened = openedBucket(path, index, right - left);
    if (opened) {
      pixels[mark === "points" ? "dots" : "line"](placed(surface, opened));
      before = Number.NaN;
      return;
    }
    const first = surface.py(at(y, rows[index] ?? 0));
    const second = surface.py(at(y, rows[index + 1] ?? 0));
    const reach = mark === "points" || Number.isNaN(before) ? first : before;
    const top = Math.min(first, second, reach) - 0.75;
    const bottom = Math.max(first, second, reach) + 0.75;
    // Only flat stretches are left out for the dashes, so that no spike falls into a gap.
    if (bottom - top > 8 || left % (dash + gap) < dash) pixels.block(left, top, right, bottom);
    before = second;
  });
}

function dots(context: Pen, surface: Surface, path: Path): void {
  const radius = clamp(1 + surface.width / path.rows.length / 4, 1.4, 3.2);
  context.globalAlpha = 0.85;
  eachPoint(surface, path, (x, y) => {
    context.beginPath();
    context.arc(x, y, radius, 0, TURN);
    context.fill();
  });
}

function symbols(context: Pen, surface: Surface, path: Path, mark: "crosses" | "rings"): void {
  const size = path.rows.filter((row) => !Number.isNaN(at(path.y, row))).length > 60 ? 2.5 : 5;
  context.beginPath();
  eachPoint(surface, path, (x, y) => {
    if (mark === "rings") {
      context.moveTo(x + size, y);
      context.arc(x, y, size, 0, TURN);
      return;
    }
    for (const slope of [1, -1]) {
      context.moveTo(x - size, y - slope * size);
      context.lineTo(x + size, y + slope * size);
    }
  });
  context.stroke();
}

/** A crowded trace is clearer when it is fine. */
function crowd(surface: Surface, path: Path, color: string, mark: Mark): void {
  const pixels = surface.pixels();
  const isPoints = mark === "points" || mark === "stems";
  pixels.setInk(color, isPoints ? 0.6 : 1);
  const dashes = DASHES[mark];
  if (isPoints && path.bucket) bars(surface, path, "points");
  else if (isPoints) pixels.dots(placed(surface, path));
  else if ((path.bucket ?? 0) > LARGEST_STROKED) bars(surface, path, mark);
  else pixels.line(dashes ? dashed(placed(surface, path), dashes) : placed(surface, path));
}

export function paintTrace(surface: Surface, path: Path, { color, mark = "line" }: Style): void {
  const style = ink(surface.palette, color);
  const draw: Surface["draw"] = (shape) =>
    surface.draw((context) => {
      context.strokeStyle = context.fillStyle = style;
      context.lineWidth = 1.5;
      shape(context);
    });
  if (mark === "stems") {
    const base = surface.py(0);
    draw((context) => eachPoint(surface, path, (x, y) => context.fillRect(x - 0.75, base, 1.5, y - base)));
  }
  if (mark === "crosses" || mark === "rings") draw((context) => symbols(context, surface, path, mark));
  else if (isCrowd(path)) crowd(surface, path, style, mark);
  else if (mark === "points" || mark === "stems") draw((context) => dots(context, surface, path));
  else {
    draw((context) => {
      if (color === "estimate" && path.rows.length < surface.width / 3) context.lineWidth = 2.25;
      context.lineJoin = "round";
      if (surface.density) return strokeInPieces(context, placed(surface, path), DASHES[mark]);
      context.setLineDash(DASHES[mark] ?? []);
      strokePoints(context, placed(surface, path));
    });
  }
}
