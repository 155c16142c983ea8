// A plot's two canvases. uPlot draws the axes on one, and the marks lie over them on the other.

import type { RefObject } from "preact";
import uPlot from "uplot";
import { type AxesSpec, axesOf, marginsOf, ticksFor } from "./axes.ts";
import { paintMarks } from "./marks.ts";
import { writeText } from "./paint.ts";
import type { Area, Projection } from "./projection.ts";
import type { Surface } from "./surface.ts";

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

function writeNote({ ctx: context, bbox }: uPlot, { axes, projection }: Picture): void {
  const { note } = ticksFor(projection.y, axes.logY);
  if (!note) return;
  context.save();
  context.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
  writeText(context, axes.palette, note, 2, 0, "truth");
  context.restore();
}

function paintOver({ bbox }: uPlot, marks: HTMLCanvasElement, { axes, projection, paint }: Picture): void {
  const [left, top] = [Math.round(bbox.left), Math.round(bbox.top)];
  paintMarks(marks, { ...projection, palette: axes.palette, density: uPlot.pxRatio, left, top }, paint);
}

/** The canvases show the `latest` picture, but keep the spec of the axes that it has now. */
export function createCanvases(parent: HTMLElement, latest: RefObject<Picture>): Canvases {
  const marks = Object.assign(document.createElement("canvas"), { className: "chart-marks" });
  /** What the axes show. They mostly stand still while a slider moves, and are then not drawn again. */
  let shown: string | undefined;
  function onAxesDrawn(plot: uPlot): void {
    shown = layoutOf(latest.current);
    writeNote(plot, latest.current);
    paintOver(plot, marks, latest.current);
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
    axes: axesOf(axes),
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { draw: [onAxesDrawn] },
  };
  const plot = new uPlot(options, NO_DATA, parent);
  plot.ctx.canvas.after(marks);
  return {
    repaint() {
      if (shown === layoutOf(latest.current)) return paintOver(plot, marks, latest.current);
      shown = undefined;
      const size = outerSize(latest.current);
      if (plot.width !== size.width || plot.height !== size.height) plot.setSize(size);
      plot.setData(NO_DATA);
    },
    destroy: () => plot.destroy(),
  };
}
