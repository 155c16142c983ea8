import type uPlot from "uplot";
import { formatNumber } from "../controls/format.ts";
import type { Range } from "../lab/types.ts";
import { FONT, type Palette } from "../styles/palette.ts";

const DAY = 86_400;
const TICK_FONT = `12px ${FONT}`;
const LABEL_SIZE = 18;
const Y_TICKS_SIZE = 50;
const X_TICKS_SIZE = 24;

export interface AxesSpec {
  palette: Palette;
  xLabel?: string;
  yLabel?: string;
  dates?: boolean;
  logY?: boolean;
  /** The plot below shows the same ticks, so these are cropped. An exported picture still has them. */
  sharedX?: boolean;
}

/** The space around the plotting area, in px. It is fixed, so that stacked plots line up. */
export function marginsOf({
  xLabel,
  yLabel,
  sharedX,
}: AxesSpec): Record<"top" | "right" | "bottom" | "left", number> {
  return {
    top: 7,
    right: 14,
    bottom: sharedX ? 6 : X_TICKS_SIZE + (xLabel ? LABEL_SIZE : 0),
    left: Y_TICKS_SIZE + (yLabel ? LABEL_SIZE : 0),
  };
}

/** A UTC time in ISO order, as finely as steps of `step` seconds need. */
export function formatDate(seconds: number, step: number, brief = false): string {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) return formatNumber(seconds);
  const text = date.toISOString().replace("T", " ");
  if (step >= DAY) return text.slice(0, brief && step >= 28 * DAY ? (step >= 365 * DAY ? 4 : 7) : 10);
  return text.slice(brief ? (step >= 60 ? 5 : 11) : 0, step >= 60 ? 16 : step >= 1 ? 19 : 23);
}

/** Ticks short enough for the margin: large and small ones take an exponent. */
function formatTicks(ticks: number[], longest: number): string[] {
  return ticks.map((tick) => {
    const plain = formatNumber(tick, 12);
    const short = Number(tick.toPrecision(12)).toExponential().replace("e+", "e").replaceAll("-", "−");
    return plain.length > longest && short.length < plain.length ? short : plain;
  });
}

function decadeTicks([low, high]: Range, room: number): number[] {
  const first = Math.round(Math.log10(low));
  const count = Math.round(Math.log10(high)) - first;
  const stride = Math.ceil(count / Math.max(1, Math.floor(room / 20)));
  return Array.from({ length: Math.floor(count / stride) + 1 }, (_, index) => 10 ** (first + index * stride));
}

export function axesOf({ palette, xLabel, yLabel, dates, logY }: AxesSpec): uPlot.Axis[] {
  const common: uPlot.Axis = {
    stroke: palette.axis,
    font: TICK_FONT,
    labelFont: TICK_FONT,
    labelSize: LABEL_SIZE,
    gap: 6,
    ticks: { show: false },
    grid: { stroke: palette.grid, width: 1 },
  };
  const x: uPlot.Axis = {
    ...common,
    label: xLabel,
    size: X_TICKS_SIZE,
    space: dates ? 96 : 60,
    values: (_plot, ticks, _axis, _space, step) =>
      dates ? ticks.map((tick) => formatDate(tick, step, true)) : formatTicks(ticks, 8),
  };
  const y: uPlot.Axis = {
    ...common,
    label: yLabel,
    size: Y_TICKS_SIZE,
    space: (_plot, _axis, _min, _max, room) => Math.min(32, room / 4.5),
    values: (_plot, ticks) => formatTicks(ticks, 6),
  };
  if (!logY) return [x, y];
  const splits: uPlot.Axis.Splits = (plot, _axis, min, max) => decadeTicks([min, max], plot.height - 50);
  return [x, { ...y, splits, filter: (_plot, ticks) => ticks }];
}
