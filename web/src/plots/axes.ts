import type uPlot from "uplot";
import { formatNumber, superscript } from "../controls/format.ts";
import { FONT, type Palette } from "../styles/palette.ts";
import type { Range } from "./types.ts";

const DAY = 86_400;
export const TICK_FONT = `12px ${FONT}`;
export const TICK_GAP = 6;
export const LABEL_SIZE = 18;
export const Y_TICKS_SIZE = 52;
export const X_TICKS_SIZE = 24;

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
    right: 16,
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

/** How the vertical ticks are numbered: over `range`, to be read with `note`. */
export interface Ticks {
  range: Range;
  note: string;
}

/**
 * Keeps tick labels short enough for the margin, by taking out a common factor and a common offset.
 * A logarithmic axis is numbered by its exponents.
 */
export function ticksFor([low, high]: Range, logY = false): Ticks {
  if (logY) return { range: [Math.round(Math.log10(low)), Math.round(Math.log10(high))], note: "" };
  const span = high - low;
  const grain = 10 ** Math.ceil(Math.log10(span));
  const offset = Math.abs(low) > 1000 * span ? Math.floor(low / grain) * grain : 0;
  const size = Math.max(Math.abs(low - offset), Math.abs(high - offset));
  const exponent = size >= 1e5 || span < 0.02 ? Math.floor(Math.log10(size)) : 0;
  const unit = 10 ** exponent;
  const notes = [
    unit === 1 ? "" : `× 10${superscript(exponent)}`,
    offset === 0 ? "" : `${offset > 0 ? "+" : "−"} ${formatNumber(Math.abs(offset), 14)}`,
  ];
  return { range: [(low - offset) / unit, (high - offset) / unit], note: notes.join(" ").trim() };
}

function formatDecade(exponent: number): string {
  return Math.abs(exponent) > 3 ? `10${superscript(exponent)}` : formatNumber(10 ** exponent);
}

/** Over some minutes, ticks give the time of day alone, so that more than one of them fits. */
function isMinutes(from: number, to: number): boolean {
  return to - from >= 120 && to - from <= 3600;
}

export function axesOf({ palette, xLabel, yLabel, dates, logY }: AxesSpec): uPlot.Axis[] {
  const common: uPlot.Axis = {
    stroke: palette.axis,
    font: TICK_FONT,
    labelFont: TICK_FONT,
    labelSize: LABEL_SIZE,
    gap: TICK_GAP,
    ticks: { show: false },
    grid: { stroke: palette.grid, width: 1 },
  };
  const x: uPlot.Axis = {
    ...common,
    label: xLabel,
    size: X_TICKS_SIZE,
    space: (_plot, _axis, min, max) => {
      const isLong = dates ? !isMinutes(min, max) : Math.abs(min) > 1e4 * (max - min);
      return isLong ? 100 : 60;
    },
    values: ({ scales }, ticks, _axis, _space, step) => {
      if (!dates) return ticks.map((tick) => formatNumber(tick, 13));
      const needsNoDay = isMinutes(scales.x?.min ?? 0, scales.x?.max ?? 0);
      return ticks.map((tick) =>
        formatDate(tick, step, true)
          .split(" ")
          .slice(needsNoDay ? -1 : 0)
          .join(" "),
      );
    },
  };
  const y: uPlot.Axis = {
    ...common,
    label: yLabel,
    size: Y_TICKS_SIZE,
    space: (_plot, _axis, _min, _max, room) => Math.min(logY ? 20 : 32, room / 4.5),
    values: (_plot, ticks) => ticks.map((tick) => (logY ? formatDecade(tick) : formatNumber(tick, 8))),
    ...(logY && { incrs: [1, 2, 5, 10, 20, 50] }),
  };
  return [x, y];
}
