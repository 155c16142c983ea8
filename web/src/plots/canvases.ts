// A plot's two canvases. uPlot draws the axes on one, and the marks lie over them on the other.

import type { RefObject } from "preact";
import uPlot from "uplot";
import { type AxesSpec, axesOf, marginsOf, ticksFor } from "./axes.ts";
import { paintMarks } from "./marks.ts";
import { writeText } from "./paint.ts";
import type { Area, Projection } from "./projection.ts";
import type { Pen, Surface } from "./surface.ts";

/** uPlot only lays out and draws the axes, so it needs no real data. */
const NO_DATA: uPlot.AlignedData = [
  [1, 2],
  [1, 2],
];

export interface Picture {
  axes: AxesSpec;
  projection: Projection;
  paint: (surface: Surface) => void;
}

export interface Tick {
  /** In px from the plotting area's left or top. */
  place: number;
  label: string;
}

/** All that a plot shows, for saving it. */
export interface Drawing {
  picture: Picture;
  /** With the axes. */
  size: Area;
  ticks: Record<"x" | "y", Tick[]>;
  canvases: [axes: HTMLCanvasElement, marks: HTMLCanvasElement];
}

const drawings = new WeakMap<Element, () => Drawing>();

export function drawingIn(figure: Element): Drawing | undefined {
  return drawings.get(figure.querySelector(".chart-marks") ?? figure)?.();
}

export interface Canvases {
  repaint: () => void;
  destroy: () => void;
}

function outerSize({ axes, projection }: Picture): Area {
  const { top, right, bottom, left } = marginsOf({ ...axes, sharedX: false });
  return { width: projection.width + left + right, height: projection.height + top + bottom };
}

/** All that the axes depend on, apart from their spec. */
function layoutOf({ projection: { x, y, width, height } }: Picture): string {
  return `${[x, y, width, height]}`;
}

/** The pen's origin is the top left of the plotting area. */
export function writeNote(pen: Pen, { axes, projection }: Picture): void {
  const { note } = ticksFor(projection.y, axes.logY);
  if (note) writeText(pen, axes.palette, note, 2, 0, "truth");
}

/** uPlot sizes its canvas for the screen's density alone. This makes it `scale` times as fine. */
function refine({ ctx: context, width, height }: uPlot, scale: number): void {
  const density = uPlot.pxRatio * scale;
  const size = { width: Math.round(width * density), height: Math.round(height * density) };
  if (context.canvas.width === size.width) return;
  Object.assign(context.canvas, size);
  context.scale(scale, scale);
}

/** The axes, made to note down the ticks that uPlot chooses. */
function notingTicks(axes: uPlot.Axis[], noted: { value: number; label: string }[][]): uPlot.Axis[] {
  return axes.map((axis, index) => ({
    ...axis,
    values(plot, values, ...rest) {
      const labels = (axis.values as uPlot.Axis.DynamicValues)(plot, values, ...rest);
      noted[index] = values.map((value, at) => ({ value, label: String(labels[at] ?? "") }));
      return labels;
    },
  }));
}

/**
 * The canvases show the `latest` picture, but keep the spec of the axes that it has now. `scale` is how much
 * the page enlarges them.
 */
export function createCanvases(parent: HTMLElement, latest: RefObject<Picture>, scale: number): Canvases {
  const marks = Object.assign(document.createElement("canvas"), { className: "chart-marks" });
  /** What the axes show. They mostly stand still while a slider moves, and are then not drawn again. */
  let shown: string | undefined;
  const noted: Parameters<typeof notingTicks>[1] = [];

  function paintOver({ bbox }: uPlot): void {
    const { axes, projection, paint } = latest.current;
    const corner = { left: Math.round(bbox.left * scale), top: Math.round(bbox.top * scale) };
    paintMarks(
      marks,
      { ...projection, ...corner, palette: axes.palette, density: uPlot.pxRatio * scale },
      paint,
    );
  }

  function onAxesDrawn(plot: uPlot): void {
    shown = layoutOf(latest.current);
    plot.ctx.save();
    plot.ctx.transform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, plot.bbox.left, plot.bbox.top);
    writeNote(plot.ctx, latest.current);
    plot.ctx.restore();
    paintOver(plot);
  }

  const { axes } = latest.current;
  const { top, right } = marginsOf(axes);
  const options: uPlot.Options = {
    ...outerSize(latest.current),
    padding: [top, right, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC"),
    scales: {
      x: { time: axes.dates === true, range: () => [...latest.current.projection.x] },
      y: { range: () => [...ticksFor(latest.current.projection.y, axes.logY).range] },
    },
    axes: notingTicks(axesOf(axes), noted),
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { drawClear: [(plot) => refine(plot, scale)], draw: [onAxesDrawn] },
  };
  const plot = new uPlot(options, NO_DATA, parent);
  plot.ctx.canvas.after(marks);
  const ticksOf = (index: number, axis: string): Tick[] =>
    (noted[index] ?? []).map(({ value, label }) => ({ place: plot.valToPos(value, axis), label }));
  drawings.set(marks, () => ({
    picture: latest.current,
    size: outerSize(latest.current),
    ticks: { x: ticksOf(0, "x"), y: ticksOf(1, "y") },
    canvases: [plot.ctx.canvas, marks],
  }));
  return {
    repaint() {
      if (shown === layoutOf(latest.current)) return paintOver(plot);
      shown = undefined;
      const size = outerSize(latest.current);
      if (plot.width !== size.width || plot.height !== size.height) plot.setSize(size);
      plot.setData(NO_DATA);
    },
    destroy: () => plot.destroy(),
  };
}
