import { type Color, FONT, ink, type Palette } from "../styles/palette.ts";
import { clamp } from "./ranges.ts";
import { at } from "./thin.ts";
import type { Ellipse, LegendEntry, Mark, Style, Values } from "./types.ts";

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

const DASHES: Partial<Record<Mark, number[]>> = {
  dashed: [6, 4],
  dotted: [2, 3],
  "dash-dot": [9, 3, 2, 3],
};

/** A line thinned into buckets larger than this is drawn as bars. */
const LARGEST_STROKED = 16;
/** A line of more points than this is drawn fine. */
const CROWD = 650;
const TAG_PITCH = 26;
const BAND_OPACITY = 0.17;
const TURN = 2 * Math.PI;

function eachPoint({ px, py }: Surface, { x, y, rows }: Path, visit: (x: number, y: number) => void): void {
  for (const row of rows) {
    const left = px(at(x, row));
    const top = py(at(y, row));
    if (!Number.isNaN(left + top)) visit(left, top);
  }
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

/** A rectangle on whole pixels of the screen, which is both sharp and quick to fill. */
function block(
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
function eachBucket(
  { px }: Surface,
  { x, rows, bucket = 1 }: Path,
  visit: (index: number, left: number, right: number) => void,
): void {
  for (let index = 0; index < rows.length; index += 2) {
    const start = (rows[index] ?? 0) - ((rows[index] ?? 0) % bucket);
    visit(index, px(at(x, start)), px(at(x, Math.min(start + bucket, x.length - 1))));
  }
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

function dots(surface: Surface, path: Path): void {
  const { context, width } = surface;
  const room = width / (path.bucket ? Infinity : path.rows.length);
  context.globalAlpha = room < 1 ? 0.6 : 0.85;
  if (path.bucket) bars(surface, path, { mark: "points" });
  else if (room < 1.5) eachPoint(surface, path, (x, y) => block(surface, x - 1, y - 1, x + 1, y + 1));
  else {
    const radius = clamp(1 + room / 4, 1.6, 3.2);
    eachPoint(surface, path, (x, y) => {
      context.beginPath();
      context.arc(x, y, radius, 0, TURN);
      context.fill();
    });
  }
}

function symbols(surface: Surface, path: Path, mark: "crosses" | "rings"): void {
  const { context } = surface;
  const size = path.rows.length > 60 ? 2.5 : 4.5;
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
    const isCrowded = path.bucket !== undefined || path.rows.length > CROWD;
    context.lineWidth = isCrowded ? 1 : color === "estimate" && path.rows.length < width / 3 ? 2.25 : 1.5;
    context.lineJoin = "round";
    context.setLineDash(DASHES[mark] ?? []);
    line(surface, path);
  }
  context.restore();
}

/** Writes a short text that stays legible over the marks. */
export function paintText(
  { context, palette }: Surface,
  text: string,
  left: number,
  top: number,
  color: Color,
): void {
  context.save();
  context.font = `600 12px ${FONT}`;
  context.textAlign = left > context.measureText(text).width ? "right" : "left";
  context.textBaseline = "alphabetic";
  context.lineJoin = "round";
  context.lineWidth = 4;
  context.strokeStyle = palette.surface;
  context.fillStyle = ink(palette, color);
  context.strokeText(text, left, Math.max(12, top));
  context.fillText(text, left, Math.max(12, top));
  context.restore();
}

/** Writes a name just above a path, near its end. Each `place` is further left, so that names do not collide. */
export function paintTag(
  surface: Surface,
  { x, y, rows }: Path,
  tag: string,
  color: Color,
  place: number,
): void {
  const limit = Math.min(surface.width, surface.px(at(x, rows.at(-1) ?? 0))) - place * TAG_PITCH;
  const row = rows.findLast((each) => Number.isFinite(at(y, each)) && surface.px(at(x, each)) <= limit);
  if (row !== undefined) paintText(surface, tag, surface.px(at(x, row)), surface.py(at(y, row)) - 5, color);
}

function bandOutline({ context, px, py }: Surface, lower: Path, upper: Path): void {
  const back: [number, number][] = [];
  const close = (): void => {
    for (const corner of back.splice(0).reverse()) context.lineTo(...corner);
  };
  context.beginPath();
  for (const row of upper.rows) {
    const [left, top, bottom] = [px(at(upper.x, row)), py(at(upper.y, row)), py(at(lower.y, row))];
    if (Number.isNaN(top + bottom)) {
      close();
      continue;
    }
    if (back.length === 0) context.moveTo(left, top);
    else context.lineTo(left, top);
    back.push([left, bottom]);
  }
  close();
  context.fill();
}

function bandBars(surface: Surface, lower: Path, upper: Path): void {
  const heightAt = ({ y, rows }: Path, index: number): number =>
    clamp(Math.round(surface.py(at(y, rows[index] ?? -1))), 0, surface.height);
  // A settled band is one long rectangle, so equal neighbours are filled together.
  let open: [left: number, top: number, right: number, bottom: number] | undefined;
  eachBucket(surface, upper, (index, left, right) => {
    const top = Math.min(heightAt(upper, index), heightAt(upper, index + 1));
    const bottom = Math.max(heightAt(lower, index), heightAt(lower, index + 1));
    if (open?.[1] === top && open[3] === bottom) open[2] = right;
    else {
      if (open) block(surface, ...open);
      open = [left, top, right, bottom];
    }
  });
  if (open) block(surface, ...open);
}

/** Fills between two paths over the same stretches, and breaks where either has a gap. */
export function paintBand(surface: Surface, lower: Path, upper: Path, color: Color): void {
  const { context, palette } = surface;
  context.save();
  context.fillStyle = ink(palette, color);
  context.globalAlpha = BAND_OPACITY;
  (upper.bucket ? bandBars : bandOutline)(surface, lower, upper);
  context.restore();
}

export function paintLevel({ context, palette, width, py }: Surface, value: number, style: Style): void {
  const top = Math.round(py(value)) + 0.5;
  context.save();
  context.strokeStyle = ink(palette, style.color);
  context.lineWidth = 1;
  context.setLineDash(DASHES[style.mark ?? "line"] ?? []);
  context.beginPath();
  context.moveTo(0, top);
  context.lineTo(width, top);
  context.stroke();
  context.restore();
}

export function paintEllipse(
  { context, palette, px, py }: Surface,
  { x, y, xx, xy, yy }: Ellipse,
  color: Color,
): void {
  // The Cholesky factor of S takes the unit circle to the ellipse.
  const a = Math.sqrt(xx);
  const b = a > 0 ? xy / a : 0;
  const c = Math.sqrt(Math.max(0, yy - b * b));
  const corners = Math.abs(px(x + a) - px(x)) > 30 ? 96 : 32;
  context.save();
  context.strokeStyle = context.fillStyle = ink(palette, color);
  context.lineWidth = 1;
  context.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const cos = Math.cos((TURN * corner) / corners);
    const sin = Math.sin((TURN * corner) / corners);
    context.lineTo(px(x + a * cos), py(y + b * cos + c * sin));
  }
  context.closePath();
  context.globalAlpha = 0.6;
  context.stroke();
  context.globalAlpha = BAND_OPACITY / 2;
  context.fill();
  context.restore();
}

export const SWATCH = { width: 22, height: 12 };

/** A legend's sample of a mark, at the origin. The page and the exported picture both use it. */
export function paintSwatch(
  context: CanvasRenderingContext2D,
  palette: Palette,
  { color, mark = "line" }: LegendEntry,
): void {
  const { width, height } = SWATCH;
  const surface: Surface = {
    context,
    palette,
    density: 1,
    width: 100,
    height,
    px: (x) => x,
    py: (y) => height - y,
  };
  const across = (y: number): Path => ({ x: [1, width], y, rows: [0, 1] });
  if (mark === "band") paintBand(surface, across(0), across(height), color);
  else if (mark === "line" || mark in DASHES) paintTrace(surface, across(height / 2), { color, mark });
  else
    paintTrace(surface, { x: [width / 2], y: mark === "stems" ? 8 : height / 2, rows: [0] }, { color, mark });
}
