import { ink } from "../styles/palette.ts";
import { clamp } from "./ranges.ts";
import { block, eachBucket, eachPoint, type Path, type Surface, TURN } from "./surface.ts";
import { at } from "./thin.ts";
import type { Mark, Style } from "./types.ts";

export const DASHES: Partial<Record<Mark, number[]>> = {
  dashed: [6, 4],
  dotted: [2, 3],
  "dash-dot": [9, 3, 2, 3],
};

/** A line thinned into buckets larger than this is drawn as bars. */
const LARGEST_STROKED = 16;
/** A trace of more points than this is drawn fine. */
const CROWD = 650;

function isCrowd({ bucket, rows }: Path): boolean {
  return bucket !== undefined || rows.length > CROWD;
}

function line({ context, px, py }: Surface, { x, y, rows }: Path): void {
  let length = 0;
  context.beginPath();
  for (const row of rows) {
    const left = px(at(x, row));
    const top = py(at(y, row));
    if (Number.isNaN(left + top)) {
      length = 0;
      continue;
    }
    // The stub keeps a lone value between two gaps visible.
    if (length++ === 0) context.moveTo(left - 1, top);
    context.lineTo(left, top);
  }
  context.stroke();
}

/** One upright bar a bucket, from its least value to its greatest: far cheaper than stroking a zigzag. */
function bars(surface: Surface, path: Path, { mark = "line" }: Pick<Style, "mark">): void {
  const { y, rows } = path;
  const [dash = 1, gap = 0] = DASHES[mark] ?? [];
  let before = Number.NaN;
  eachBucket(surface, path, (index, left, right) => {
    const first = surface.py(at(y, rows[index] ?? 0));
    const second = surface.py(at(y, rows[index + 1] ?? 0));
    const reach = mark === "points" || Number.isNaN(before) ? first : before;
    const top = Math.min(first, second, reach) - 0.75;
    const bottom = Math.max(first, second, reach) + 0.75;
    // Only flat stretches are left out for the dashes, so that no spike falls into a gap.
    if (bottom - top > 8 || left % (dash + gap) < dash) block(surface, left, top, right, bottom);
    before = second;
  });
}

/** Many dots of 2 × 2 pixels at half strength. A hairline between two rows of pixels is one, at a third of the cost. */
function specks(surface: Surface, path: Path): void {
  const { context } = surface;
  context.globalAlpha = context.lineWidth = 1;
  context.beginPath();
  eachPoint(surface, path, (x, y) => {
    context.moveTo(Math.round(x) - 1, Math.round(y));
    context.lineTo(Math.round(x) + 1, Math.round(y));
  });
  context.stroke();
}

function dots(surface: Surface, path: Path): void {
  const { context, width, density } = surface;
  const room = width / path.rows.length;
  const isCrowded = isCrowd(path);
  context.globalAlpha = isCrowded ? 0.6 : 0.85;
  if (path.bucket) bars(surface, path, { mark: "points" });
  else if (isCrowded && density === 1 && room < 0.6) specks(surface, path);
  else if (isCrowded) eachPoint(surface, path, (x, y) => block(surface, x - 1, y - 1, x + 1, y + 1));
  else {
    const radius = clamp(1 + room / 4, 1.4, 3.2);
    eachPoint(surface, path, (x, y) => {
      context.beginPath();
      context.arc(x, y, radius, 0, TURN);
      context.fill();
    });
  }
}

function symbols(surface: Surface, path: Path, mark: "crosses" | "rings"): void {
  const { context } = surface;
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

export function paintTrace(surface: Surface, path: Path, { color, mark = "line" }: Style): void {
  const { context, palette, width } = surface;
  context.save();
  context.strokeStyle = context.fillStyle = ink(palette, color);
  context.lineWidth = 1.5;
  if (mark === "crosses" || mark === "rings") symbols(surface, path, mark);
  else if (mark === "points") dots(surface, path);
  else if (mark === "stems") {
    const base = surface.py(0);
    eachPoint(surface, path, (x, y) => context.fillRect(x - 0.75, base, 1.5, y - base));
    dots(surface, path);
  } else if ((path.bucket ?? 0) > LARGEST_STROKED) bars(surface, path, { mark });
  else {
    // A crowded line is clearer when it is fine, and a fine line is several times quicker to stroke.
    context.lineWidth = isCrowd(path) ? 1 : color === "estimate" && path.rows.length < width / 3 ? 2.25 : 1.5;
    context.lineJoin = "round";
    context.setLineDash(DASHES[mark] ?? []);
    line(surface, path);
  }
  context.restore();
}
