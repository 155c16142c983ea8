import { type Color, FONT, ink, type Palette } from "../styles/palette.ts";
import { clamp } from "./ranges.ts";
import { at } from "./thin.ts";
import type { Ellipse, LegendEntry, Mark, Style, Values } from "./types.ts";

/** A canvas in CSS pixels, whose origin is the top left of the plotting area. */
export interface Surface {
  context: CanvasRenderingContext2D;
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
  /** The rows are the extremes of buckets, two by two. */
  thinned?: boolean;
}

const DASHES: Partial<Record<Mark, number[]>> = {
  dashed: [6, 4],
  dotted: [2, 3],
  "dash-dot": [9, 3, 2, 3],
};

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

/** One upright bar a bucket, from its least value to its greatest: far cheaper than stroking a zigzag. */
function bars({ context, px, py }: Surface, { x, y, rows }: Path, joined: boolean): void {
  const start = px(at(x, rows[0] ?? 0));
  const pitch = (2 * (px(at(x, rows.at(-1) ?? 0)) - start)) / rows.length;
  const breadth = clamp(pitch, 1, 2.5);
  let before = Number.NaN;
  for (let index = 0; index < rows.length; index += 2) {
    const row = rows[index] ?? 0;
    const first = py(at(y, row));
    const second = py(at(y, rows[index + 1] ?? row));
    const reach = joined && !Number.isNaN(before) ? before : first;
    const top = Math.min(first, second, reach);
    const left = px((at(x, row) + at(x, rows[index + 1] ?? row)) / 2) - breadth / 2;
    context.fillRect(left, top - 0.75, breadth, Math.max(first, second, reach) - top + 1.5);
    before = second;
  }
}

function dots(surface: Surface, path: Path): void {
  const { context, width } = surface;
  const room = width / (path.thinned ? Infinity : path.rows.length);
  context.globalAlpha = room < 1 ? 0.6 : 0.85;
  if (path.thinned) bars(surface, path, false);
  else if (room < 1.5) eachPoint(surface, path, (x, y) => context.fillRect(x - 1, y - 1, 2, 2));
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
  context.lineWidth = color === "estimate" && path.rows.length < width / 2 ? 2.25 : 1.5;
  if (mark === "crosses" || mark === "rings") symbols(surface, path, mark);
  else if (mark === "points") dots(surface, path);
  else if (mark === "stems") {
    const base = surface.py(0);
    eachPoint(surface, path, (x, y) => context.fillRect(x - 0.75, base, 1.5, y - base));
    dots(surface, path);
  } else if (path.thinned) bars(surface, path, true);
  else {
    context.lineJoin = "round";
    context.setLineDash(DASHES[mark] ?? []);
    line(surface, path);
  }
  context.restore();
}

/** Writes a short name just above the last point of a path. */
export function paintTag(
  { context, palette, px, py }: Surface,
  { x, y, rows }: Path,
  tag: string,
  color: Color,
): void {
  const row = rows.findLast((each) => Number.isFinite(at(y, each)));
  if (row === undefined) return;
  const place = [px(at(x, row)), Math.max(12, py(at(y, row)) - 5)] as const;
  context.save();
  context.font = `600 12px ${FONT}`;
  context.textAlign = "right";
  context.textBaseline = "alphabetic";
  context.lineJoin = "round";
  context.lineWidth = 4;
  context.strokeStyle = palette.surface;
  context.fillStyle = ink(palette, color);
  context.strokeText(tag, ...place);
  context.fillText(tag, ...place);
  context.restore();
}

/** Fills between two paths over the same stretches, and breaks where either has a gap. */
export function paintBand(
  { context, palette, px, py }: Surface,
  lower: Path,
  upper: Path,
  color: Color,
): void {
  const heightAt = ({ y, rows }: Path, index: number): number => py(at(y, rows[index] ?? -1));
  const back: [number, number][] = [];
  const close = (): void => {
    for (const corner of back.splice(0).reverse()) context.lineTo(...corner);
  };
  context.save();
  context.fillStyle = ink(palette, color);
  context.globalAlpha = BAND_OPACITY;
  context.beginPath();
  const pair = upper.thinned ? 1 : 0;
  for (let index = 0; index < upper.rows.length; index += 1 + pair) {
    const top = Math.min(heightAt(upper, index), heightAt(upper, index + pair));
    const bottom = Math.max(heightAt(lower, index), heightAt(lower, index + pair));
    const left = px(at(upper.x, upper.rows[index] ?? 0));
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
  const surface: Surface = { context, palette, width: 100, height, px: (x) => x, py: (y) => height - y };
  const across = (y: number): Path => ({ x: [1, width], y, rows: [0, 1] });
  if (mark === "band") paintBand(surface, across(0), across(height), color);
  else if (mark === "line" || mark in DASHES) paintTrace(surface, across(height / 2), { color, mark });
  else
    paintTrace(surface, { x: [width / 2], y: mark === "stems" ? 8 : height / 2, rows: [0] }, { color, mark });
}
