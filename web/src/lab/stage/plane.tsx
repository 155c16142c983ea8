import type { JSX } from "preact";
import type { Estimate } from "../../api/index.ts";
import { plotWords } from "../../locales/plots.ts";
import { clamp, rowsWithin, shownRange } from "../../plots/ranges.ts";
import type { Ellipse, Range, XyTrace } from "../../plots/types.ts";
import { XyPlot } from "../../plots/xy-plot.tsx";
import { quantity, withUnit } from "../../scenario/labels.ts";
import type { RunProps } from "./index.tsx";
import { channelsReading, comparisonStyle } from "./series.ts";

/** The 95% point of χ² with two degrees of freedom: −2 ln 0.05. */
const CHI_SQUARED_95 = 5.991465;
/** About this many ellipses are spread along the path. */
const ELLIPSES = 15;

/** The error ellipses. They need the full covariance, since the variances alone do not give their tilt. */
function ellipsesOf(
  { x, covariance }: Estimate,
  [a, b]: readonly [number, number],
  [from, to]: Range,
  playhead = Infinity,
): Ellipse[] {
  if (!covariance) return [];
  const stride = Math.ceil((to - from) / ELLIPSES);
  const spaced = Array.from(
    { length: Math.ceil((to - 1 - from) / stride) },
    (_, index) => from + index * stride,
  );
  return [...new Set([...spaced, clamp(playhead, from, to - 1)])].map((row) => {
    const spread = (i: number, j: number): number =>
      CHI_SQUARED_95 * (covariance[i]?.[j]?.[row] ?? Number.NaN);
    return {
      x: x[a]?.[row] ?? Number.NaN,
      y: x[b]?.[row] ?? Number.NaN,
      row,
      xx: spread(a, a),
      xy: spread(a, b),
      yy: spread(b, b),
    };
  });
}

/** Two states against each other, with error ellipses. */
export default function PlanePlot({ lab, run }: RunProps): JSX.Element {
  const { scenario, data, simulation, estimate, compared } = run;
  const [a, b] = lab.scenario.value.view?.plane ?? [0, 1];
  const [first, second] = [quantity(scenario, "x", a), quantity(scenario, "x", b)];
  const sensor = (state: number): Float64Array | undefined =>
    data.y[channelsReading(scenario.model, state, data.y.length)[0] ?? -1];
  const candidates: (Omit<XyTrace, "x" | "y"> & Partial<XyTrace>)[] = [
    { label: plotWords.measurement, x: sensor(a), y: sensor(b), color: "measurement", mark: "points" },
    {
      label: plotWords.truth,
      x: simulation?.truth[a],
      y: simulation?.truth[b],
      color: "truth",
      mark: "dashed",
    },
    ...compared.map(({ label, estimate: { x } }, index) => ({
      label,
      x: x[a],
      y: x[b],
      ...comparisonStyle(index),
    })),
    { label: plotWords.estimate, x: estimate.x[a], y: estimate.x[b], color: "estimate" },
  ];
  const times = run.time.values;
  const rows = rowsWithin(times, shownRange(times, lab.zoom.value));
  const shapes = ellipsesOf(estimate, [a, b], rows, lab.playhead.value);
  return (
    <XyPlot
      lab={lab}
      name="plane"
      title={plotWords.path}
      traces={candidates.filter((trace): trace is XyTrace => trace.x !== undefined && trace.y !== undefined)}
      ellipses={shapes.length > 0 ? [{ label: plotWords.ellipses, color: "estimate", shapes }] : []}
      xLabel={withUnit(first)}
      yLabel={withUnit(second)}
      equal={lab.t(first.unit ?? "") === lab.t(second.unit ?? "")}
      linked={rows}
    />
  );
}
