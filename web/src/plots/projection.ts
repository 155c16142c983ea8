import { clamp } from "./ranges.ts";
import type { Range } from "./types.ts";

/** A point this far off the canvas is as good as any further, and a dashed line to it stays cheap. */
const OFF_CANVAS = 20_000;

export interface Area {
  width: number;
  height: number;
}

/** The plotting area, and the way from values to its pixels. */
export interface Projection extends Area {
  px: (x: number) => number;
  py: (y: number) => number;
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
