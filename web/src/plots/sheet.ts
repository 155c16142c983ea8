// A plot as a picture that stands alone: with its title, its legend and the data's credit.

import { FONT, type Palette } from "../styles/palette.ts";
import { paintSwatch, SWATCH } from "./paint.ts";
import type { Area } from "./projection.ts";
import type { Pen } from "./surface.ts";
import type { LegendEntry } from "./types.ts";

const MARGIN = 16;
const LINE = 22;
const GAP = 6;
const TEXT_FONT = `13px ${FONT}`;

export interface Captions {
  title: string;
  legend: readonly (LegendEntry & { label: string })[];
  credit: string;
}

export interface Sheet extends Area {
  /** `paintPlot` is called with the pen's origin at the plot's top left. */
  paint(pen: Pen, paintPlot: () => void): void;
}

let ruler: CanvasRenderingContext2D | null | undefined;

export function measureText(text: string, font: string): TextMetrics {
  ruler ??= document.createElement("canvas").getContext("2d");
  if (!ruler) throw new Error("There is no canvas to measure text on.");
  ruler.font = font;
  return ruler.measureText(text);
}

/** Where each legend entry goes, wrapping at `width`. */
function flow(widths: readonly number[], width: number): { left: number; line: number }[] {
  let left = 0;
  let line = 0;
  return widths.map((own) => {
    if (left > 0 && left + own > width) [left, line] = [0, line + 1];
    const place = { left, line };
    left += own + MARGIN;
    return place;
  });
}

export function layOutSheet(
  { width, height }: Area,
  palette: Palette,
  { title, legend, credit }: Captions,
): Sheet {
  const widths = legend.map(({ label }) => SWATCH.width + GAP + measureText(label, TEXT_FONT).width);
  const places = flow(widths, width);
  const plotTop = LINE * (2 + (places.at(-1)?.line ?? -1)) + GAP;
  const size = { width: width + 2 * MARGIN, height: plotTop + height + (credit ? LINE : 0) + 2 * MARGIN };

  function paint(pen: Pen, paintPlot: () => void): void {
    pen.fillStyle = palette.surface;
    pen.fillRect(0, 0, size.width, size.height);
    pen.translate(MARGIN, MARGIN);
    pen.save();
    pen.translate(0, plotTop);
    paintPlot();
    pen.restore();

    pen.textBaseline = "middle";
    pen.fillStyle = palette.text;
    pen.font = `600 15px ${FONT}`;
    pen.fillText(title, 0, LINE / 2, width);
    pen.font = TEXT_FONT;
    legend.forEach((entry, index) => {
      const { left = 0, line = 0 } = places[index] ?? {};
      pen.save();
      pen.translate(left, LINE * (line + 1.5) - SWATCH.height / 2);
      paintSwatch(pen, palette, entry);
      pen.fillText(entry.label, SWATCH.width + GAP, SWATCH.height / 2);
      pen.restore();
    });
    pen.fillStyle = palette.axis;
    pen.font = `11px ${FONT}`;
    pen.fillText(credit, 0, plotTop + height + LINE / 2, width);
  }
  return { ...size, paint };
}
