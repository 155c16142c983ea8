import { type Color, FONT, ink, type Palette } from "../styles/palette.ts";
import { DASHES, paintTrace } from "./paint-trace.ts";
import { Pixels } from "./pixels.ts";
import { project } from "./projection.ts";
import {
  eachBucket,
  followsPause,
  openedBucket,
  type Path,
  type Pen,
  PIECE,
  type Surface,
  TURN,
} from "./surface.ts";
import { at } from "./thin.ts";
import type { Ellipse, LegendEntry, Style } from "./types.ts";

/** In px: the least room for a tag, and the room for each character of a long one. */
const TAG_PITCH = 26;
const TAG_CHARACTER = 7.5;
/** In px. */
const ARROWHEAD = 10;
const BAND_OPACITY = 0.17;

/** Writes a short text that stays legible over the marks. */
export function writeText(
  context: Pen,
  palette: Palette,
  text: string,
  left: number,
  top: number,
  color: Color,
): void {
  context.font = `600 12px ${FONT}`;
  context.textAlign = left > context.measureText(text).width ? "right" : "left";
  context.textBaseline = "alphabetic";
  context.lineJoin = "round";
  context.lineWidth = 4;
  context.strokeStyle = palette.surface;
  context.fillStyle = ink(palette, color);
  context.strokeText(text, left, Math.max(12, top));
  context.fillText(text, left, Math.max(12, top));
}

/** Writes a name just above a path, near its end. Each `place` is further left, so that names do not collide. */
export function paintTag(
  surface: Surface,
  { x, y, rows }: Path,
  tag: string,
  color: Color,
  place: number,
): void {
  const pitch = Math.max(TAG_PITCH, TAG_CHARACTER * tag.length);
  const limit = Math.min(surface.width, surface.px(at(x, rows.at(-1) ?? 0))) - place * pitch;
  const row = rows.findLast((each) => Number.isFinite(at(y, each)) && surface.px(at(x, each)) <= limit);
  // A name with no room left is in the legend too.
  if (row === undefined || (place > 0 && limit < pitch)) return;
  const [left, top] = [surface.px(at(x, row)), surface.py(at(y, row)) - 5];
  surface.draw((context) => writeText(context, surface.palette, tag, left, top, color));
}

/** An arrowhead at the edge for each value that lies above or below the plot. */
export function paintBeyond(
  { draw, palette, height, px, py }: Surface,
  { x, y, rows }: Path,
  color: Color,
): void {
  const beyond = rows.filter((row) => py(at(y, row)) < 0 || py(at(y, row)) > height);
  if (beyond.length === 0) return;
  draw((context) => {
    context.fillStyle = ink(palette, color);
    context.beginPath();
    for (const row of beyond) {
      const left = px(at(x, row));
      const [tip, base] = py(at(y, row)) < 0 ? [0, ARROWHEAD] : [height, height - ARROWHEAD];
      context.moveTo(left, tip);
      context.lineTo(left - ARROWHEAD / 2, base);
      context.lineTo(left + ARROWHEAD / 2, base);
      context.closePath();
    }
    context.fill();
  });
}

type Upright = [left: number, top: number, bottom: number];

/** A place between two of a band's uprights that lies on the border of two real pixels, where a cut leaves no seam. */
function seamless([left, top, bottom]: Upright, next: Upright, density: number): Upright | undefined {
  const border = Math.ceil(left * density) / density;
  const share = (border - left) / (next[0] - left);
  if (!(share >= 0 && share <= 1)) return undefined;
  return [border, top + share * (next[1] - top), bottom + share * (next[2] - bottom)];
}

function bandOutline(context: Pen, surface: Surface, lower: Path, upper: Path): void {
  const { px, py, density } = surface;
  let piece: Upright[] = [];
  const close = (): void => {
    for (const [index, [left, top]] of piece.entries()) context[index > 0 ? "lineTo" : "moveTo"](left, top);
    for (const [left, , bottom] of piece.reverse()) context.lineTo(left, bottom);
    piece = [];
  };
  context.beginPath();
  for (const [index, row] of upper.rows.entries()) {
    // Within a pause the error grows, so a band straight across it would be too narrow.
    if (followsPause(surface, upper, index)) close();
    const next: Upright = [px(at(upper.x, row)), py(at(upper.y, row)), py(at(lower.y, row))];
    if (Number.isNaN(next[1] + next[2])) {
      close();
      continue;
    }
    const cut = density && piece.length >= PIECE && seamless(piece.at(-1) as Upright, next, density);
    if (cut) {
      piece.push(cut);
      close();
      context.fill();
      context.beginPath();
      piece.push(cut);
    }
    piece.push(next);
  }
  close();
  context.fill();
}

function bandShape(surface: Surface, lower: Path, upper: Path, style: string): void {
  surface.draw((context) => {
    context.fillStyle = style;
    context.globalAlpha = BAND_OPACITY;
    bandOutline(context, surface, lower, upper);
  }, "behind");
}

function bandBars(surface: Surface, lower: Path, upper: Path, style: string): void {
  const heightAt = ({ y, rows }: Path, index: number): number => surface.py(at(y, rows[index] ?? -1));
  const pixels = surface.pixels();
  pixels.setInk(style, BAND_OPACITY);
  eachBucket(surface, upper, (index, left, right) => {
    const opened = openedBucket(upper, index, right - left);
    if (opened) return bandShape(surface, lower, opened, style);
    const top = Math.min(heightAt(upper, index), heightAt(upper, index + 1));
    const bottom = Math.max(heightAt(lower, index), heightAt(lower, index + 1));
    if (top < bottom) pixels.block(left, top, right, bottom);
  });
}

/** Fills between two paths over the same stretches, and breaks at a gap in either, or a pause. */
export function paintBand(surface: Surface, lower: Path, upper: Path, color: Color): void {
  const style = ink(surface.palette, color);
  (upper.bucket ? bandBars : bandShape)(surface, lower, upper, style);
}

export function paintLevel({ draw, palette, width, py }: Surface, value: number, style: Style): void {
  const top = Math.round(py(value)) + 0.5;
  draw((context) => {
    context.strokeStyle = ink(palette, style.color);
    context.lineWidth = 1;
    context.setLineDash(DASHES[style.mark ?? "line"] ?? []);
    context.beginPath();
    context.moveTo(0, top);
    context.lineTo(width, top);
    context.stroke();
  }, "behind");
}

export function paintEllipse(
  { draw, palette, px, py }: Surface,
  { x, y, xx, xy, yy }: Ellipse,
  color: Color,
): void {
  // The Cholesky factor of S takes the unit circle to the ellipse.
  const a = Math.sqrt(xx);
  const b = a > 0 ? xy / a : 0;
  const c = Math.sqrt(Math.max(0, yy - b * b));
  const radius = Math.max(px(x + a) - px(x), py(y) - py(y + Math.sqrt(yy)));
  // So small an ellipse would be hidden by its path.
  if (radius < 1) return;
  const corners = radius > 30 ? 96 : 32;
  draw((context) => {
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
  }, "behind");
}

export const SWATCH = { width: 22, height: 12 };

/** A legend's sample of a mark, at the origin. The page and the exported picture both use it. */
export function paintSwatch(context: Pen, palette: Palette, { color, mark = "line" }: LegendEntry): void {
  const { width, height } = SWATCH;
  const surface: Surface = {
    draw(shape) {
      context.save();
      shape(context);
      context.restore();
    },
    // A sample is never crowded.
    pixels: () => new Pixels(0, 0, 1),
    palette,
    ...project({ width: 100, height }, [0, 100], [0, height]),
  };
  const across = (y: number): Path => ({ x: [1, width], y, rows: [0, 1] });
  if (mark === "band") paintBand(surface, across(0), across(height), color);
  else if (mark === "line" || mark in DASHES) paintTrace(surface, across(height / 2), { color, mark });
  else
    paintTrace(surface, { x: [width / 2], y: mark === "stems" ? 8 : height / 2, rows: [0] }, { color, mark });
}
