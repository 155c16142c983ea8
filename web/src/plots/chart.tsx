import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { useWhenSeen } from "../controls/on-screen.ts";
import type { Range } from "../lab/types.ts";
import { type AxesSpec, axesOf, marginsOf, ticksFor } from "./axes.ts";
import { paintText } from "./paint.ts";
import { clamp } from "./ranges.ts";
import type { Surface } from "./surface.ts";

/** A point this far off the canvas is as good as any further, and a dashed line to it stays cheap. */
const OFF_CANVAS = 20_000;

/** uPlot lays out the canvas and its axes. The marks are painted over them, so it needs no real data. */
const NO_DATA: uPlot.AlignedData = [
  [1, 2],
  [1, 2],
];

export interface Area {
  width: number;
  height: number;
}

/** The plotting area, and the way from values to its pixels. */
export interface Projection extends Area, Pick<Surface, "px" | "py"> {
  x: Range;
  y: Range;
}

export function project(area: Area, x: Range, y: Range, logY = false): Projection {
  const [low, high] = logY ? [Math.log(y[0]), Math.log(y[1])] : y;
  const across = area.width / (x[1] - x[0]);
  const down = area.height / (high - low);
  return {
    ...area,
    x,
    y,
    px: (value) => clamp((value - x[0]) * across, -OFF_CANVAS, OFF_CANVAS),
    py: (value) => clamp((high - (logY ? Math.log(value) : value)) * down, -OFF_CANVAS, OFF_CANVAS),
  };
}

/** Follows the size of the element that holds a chart, and gives the plotting area within it. */
export function useArea(axes: AxesSpec): [RefObject<HTMLDivElement | null>, Area] {
  const holder = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Area>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const { width = 0, height = 0 } = entry?.contentRect ?? {};
      setSize({ width: Math.floor(width), height: Math.floor(height) });
    });
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);
  const { top, right, bottom, left } = marginsOf(axes);
  return [
    holder,
    { width: Math.max(0, size.width - left - right), height: Math.max(0, size.height - top - bottom) },
  ];
}

interface ChartProps {
  holder: RefObject<HTMLDivElement | null>;
  axes: AxesSpec;
  projection: Projection;
  height?: number;
  paint: (surface: Surface) => void;
  /** Laid over the plotting area. */
  children: ComponentChildren;
}

function paintMarks({ ctx: context, bbox }: uPlot, { axes, projection, paint }: ChartProps): void {
  context.save();
  context.translate(Math.round(bbox.left), Math.round(bbox.top));
  context.scale(uPlot.pxRatio, uPlot.pxRatio);
  context.beginPath();
  context.rect(-4, 0, projection.width + 8, projection.height);
  context.clip();
  const surface: Surface = { ...projection, context, palette: axes.palette, density: uPlot.pxRatio };
  const { note } = ticksFor(projection.y, axes.logY);
  paint(surface);
  if (note) paintText(surface, note, 2, 0, "truth");
  context.restore();
}

function outerSize({ axes, projection }: ChartProps): Area {
  const { top, right, bottom, left } = marginsOf({ ...axes, sharedX: false });
  return { width: projection.width + left + right, height: projection.height + top + bottom };
}

function createPlot(parent: HTMLElement, latest: RefObject<ChartProps>): uPlot {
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
    hooks: { draw: [(plot) => paintMarks(plot, latest.current)] },
  };
  return new uPlot(options, NO_DATA, parent);
}

/** A canvas with axes, painted afresh at every render. */
export function Chart(props: ChartProps): JSX.Element {
  const { holder, axes, projection, height, children } = props;
  const { top, right, bottom, left } = marginsOf(axes);
  const parent = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const whenSeen = useWhenSeen(holder);
  const visible = projection.width > 0 && projection.height > 0;

  useLayoutEffect(() => {
    plot.current = parent.current && visible ? createPlot(parent.current, latest) : undefined;
    return () => plot.current?.destroy();
  }, [visible, axes.palette, axes.xLabel, axes.yLabel, axes.dates, axes.logY]);

  useLayoutEffect(() => {
    const size = outerSize(props);
    if (plot.current?.width !== size.width || plot.current.height !== size.height)
      plot.current?.setSize(size);
    return whenSeen(() => plot.current?.setData(NO_DATA));
  });

  return (
    <div class="chart" ref={holder} style={{ height: height === undefined ? undefined : `${height}px` }}>
      <div class="chart-canvas" ref={parent} aria-hidden="true" />
      <div class="chart-area" style={{ inset: `${top}px ${right}px ${bottom}px ${left}px` }}>
        {children}
      </div>
    </div>
  );
}
