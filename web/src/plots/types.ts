import type { ComponentChildren } from "preact";
import type { Label } from "../locales/words.ts";
import type { Color } from "../styles/palette.ts";
import type { PlotHostProps } from "./host.ts";
import type { Surface } from "./surface.ts";

/** The least and the greatest value of an interval. */
export type Range = readonly [number, number];

/** NaN is a gap. An array must not change once it has been plotted, since its extremes are remembered. */
export type Values = ArrayLike<number>;

export type Mark = "line" | "dashed" | "dotted" | "dash-dot" | "points" | "stems" | "crosses" | "rings";

export interface Style {
  color: Color;
  mark?: Mark;
}

export interface Trace extends Style {
  /** An empty label leaves the trace out of the legend. */
  label: Label;
  values: Values;
  /** The values that the axis must reach, if not all. An arrowhead at the edge marks a value beyond it. */
  onAxis?: Values;
  /** Written at the end of the line, to tell it from others that differ only in colour. */
  tag?: string;
  /** Lets its points be dragged, or moved with the up and down keys. */
  onDrag?: (row: number, value: number) => void;
}

export interface Band {
  label: Label;
  color: Color;
  lower: Values | number;
  upper: Values | number;
}

/** A horizontal line. */
export interface Level {
  label?: Label;
  value: number;
  color?: Color;
}

export interface XyTrace extends Style {
  label: Label;
  x: Values;
  y: Values;
}

/** The points p with (p − c)ᵀ S⁻¹ (p − c) = 1, where c = (x, y) and S = [[xx, xy], [xy, yy]]. */
export interface Ellipse {
  x: number;
  y: number;
  xx: number;
  xy: number;
  yy: number;
  /** In a linked plot, it shows once the playhead has reached this row. */
  row?: number;
}

export interface Ellipses {
  label: Label;
  color: Color;
  shapes: readonly Ellipse[];
}

export interface LegendEntry {
  label: Label;
  color: Color;
  mark?: Mark | "band";
}

/** Marks of a time plot that belong to no series. */
export interface Annotation {
  /** The series are drawn up to this row, whatever the playhead. */
  lastRow: number;
  /** The times and values that the axes must reach. */
  x: Range;
  y: Range;
  legend: readonly LegendEntry[];
  paint: (surface: Surface) => void;
}

export interface PlotProps extends PlotHostProps {
  title: Label;
  xLabel?: Label;
  yLabel?: Label;
  /** In px, the axes included. */
  height?: number;
  /** One of `PLOTS`, which the style sheet may give a height. */
  name?: string;
  /** Shown in place of the title. */
  heading?: ComponentChildren;
}

/** One column of a plot's table. */
export interface Column {
  label: string;
  text: (row: number) => string;
}
