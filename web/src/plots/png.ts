import { download } from "../export/download.ts";
import { FONT, paletteFor } from "../styles/palette.ts";
import type { PlotHost } from "./host.ts";
import { paintSwatch, SWATCH } from "./paint.ts";
import type { LegendEntry } from "./types.ts";

const MARGIN = 16;
const LINE = 22;
const GAP = 6;
const TEXT_FONT = `13px ${FONT}`;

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

/** The plot with its title, legend and the data's credit, at the screen's density. */
function compose(
  lab: PlotHost,
  figure: HTMLElement,
  title: string,
  legend: readonly LegendEntry[],
): HTMLCanvasElement {
  const [plot, marks] = figure.querySelectorAll<HTMLCanvasElement>(".chart-canvas canvas");
  const picture = document.createElement("canvas");
  const context = picture.getContext("2d");
  if (!plot || !marks || !context) throw new Error("There is no canvas to save.");
  const palette = paletteFor(lab.dark.peek());
  const credit = lab.t(lab.run.peek()?.scenario.credit ?? "");
  const { clientWidth: width, clientHeight: height } = plot;
  const density = plot.width / width;

  context.font = TEXT_FONT;
  const widths = legend.map(({ label }) => SWATCH.width + GAP + context.measureText(lab.t(label)).width);
  const places = flow(widths, width);
  const plotTop = LINE * (2 + (places.at(-1)?.line ?? -1)) + GAP;
  picture.width = (width + 2 * MARGIN) * density;
  picture.height = (plotTop + height + (credit ? LINE : 0) + 2 * MARGIN) * density;

  context.fillStyle = palette.surface;
  context.fillRect(0, 0, picture.width, picture.height);
  context.scale(density, density);
  context.translate(MARGIN, MARGIN);
  context.drawImage(plot, 0, plotTop, width, height);
  context.drawImage(
    marks,
    marks.offsetLeft,
    plotTop + marks.offsetTop,
    marks.width / density,
    marks.height / density,
  );
  context.textBaseline = "middle";
  context.fillStyle = palette.text;
  context.font = `600 15px ${FONT}`;
  context.fillText(title, 0, LINE / 2, width);
  context.font = TEXT_FONT;
  legend.forEach((entry, index) => {
    const { left = 0, line = 0 } = places[index] ?? {};
    context.save();
    context.translate(left, LINE * (line + 1.5) - SWATCH.height / 2);
    paintSwatch(context, palette, entry);
    context.fillText(lab.t(entry.label), SWATCH.width + GAP, SWATCH.height / 2);
    context.restore();
  });
  context.fillStyle = palette.axis;
  context.font = `11px ${FONT}`;
  context.fillText(credit, 0, plotTop + height + LINE / 2, width);
  return picture;
}

export async function savePng(
  lab: PlotHost,
  figure: HTMLElement,
  title: string,
  legend: readonly LegendEntry[],
): Promise<void> {
  const picture = compose(lab, figure, title, legend);
  const blob = await new Promise<Blob | null>((resolve) => picture.toBlob(resolve, "image/png"));
  if (!blob) throw new Error("The picture could not be encoded.");
  const name = title.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "plot";
  download(blob, `${name.slice(0, 80)}.png`);
}
