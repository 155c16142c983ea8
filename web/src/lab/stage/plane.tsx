import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type Estimate, FilterlabError, type Model, toMatrices } from "../../api/index.ts";
import { hasParts } from "../../kinds/index.ts";
import { plotWords } from "../../locales/plots.ts";
import { clamp, rowsWithin, shownRange } from "../../plots/ranges.ts";
import type { Ellipse, Range, XyTrace } from "../../plots/types.ts";
import { XyPlot } from "../../plots/xy-plot.tsx";
import { quantity, withUnit } from "../../scenario/labels.ts";
import { dataFor, type Run } from "../../scenario/run.ts";
import { drawnMeasurements, drawnOutliers, drawnState, drawnTruth } from "./drawn.ts";
import { FORECAST_STYLE, stateForecast } from "./forecast.ts";
import type { RunProps } from "./index.tsx";
import { remembered } from "./remembered.ts";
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
  if (!covariance || to <= from) return [];
  const stride = Math.ceil((to - from) / ELLIPSES);
  const spaced = Array.from(
    { length: Math.ceil((to - 1 - from) / stride) },
    (_, index) => from + index * stride,
  );
  const isBounded = (row: number): boolean =>
    [a, b].every((state) => Number.isFinite(covariance[state]?.[state]?.[row]));
  return [...new Set([...spaced, clamp(playhead, from, to - 1)])].filter(isBounded).map((row) => {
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

/** A fix is marked where the gate left out either of its coordinates. */
const either = remembered((first, second) =>
  first.map((value, row) => (Number.isNaN(value) ? (second[row] as number) : value)),
);

const whereKnown = remembered((values, other) =>
  values.map((value, row) => (Number.isNaN(other[row]) ? Number.NaN : value)),
);

/** A track's fixes are degrees, and its states metres. Its matrices, with their data, have both in metres. */
function onStatesScale(run: Run): Run {
  const { model } = run.scenario;
  if (!hasParts(model) || !model.track) return run;
  try {
    const written = toMatrices({ ...model, outliers: undefined }, dataFor(model, run.data));
    const data = { ...run.data, y: written.data?.y ?? [] };
    return { ...run, scenario: { ...run.scenario, model: written.model as Model }, data };
  } catch (error) {
    // Too large for matrices, the path is drawn without its fixes.
    if (error instanceof FilterlabError) return run;
    throw error;
  }
}

/** Two states against each other, with error ellipses. */
export default function PlanePlot({ lab, run: given }: RunProps): JSX.Element {
  const run = useMemo(() => onStatesScale(given), [given]);
  const { scenario, data, estimate, compared } = run;
  const [a, b] = lab.view.value?.plane ?? [0, 1];
  const [first, second] = [quantity(scenario, "x", a), quantity(scenario, "x", b)];
  // Two states with no units may be a position and a velocity, which equal axes would flatten to a line.
  const unit = lab.t(first.unit ?? "");
  const channels = [a, b].map((state) => channelsReading(scenario.model, state, data.y.length)[0] ?? -1);
  const [across, up] = channels.map((channel) => drawnMeasurements(run, channel));
  const [some, others] = channels.flatMap((channel) => drawnOutliers(run, channel) ?? []);
  const outliers = some && others ? either(some, others) : some;
  const candidates: (Omit<XyTrace, "x" | "y"> & Partial<XyTrace>)[] = [
    { label: plotWords.measurement, x: across, y: up, color: "measurement", mark: "points" },
    {
      label: plotWords.rejected,
      x: across && outliers && whereKnown(across, outliers),
      y: up && outliers && whereKnown(up, outliers),
      color: "bad",
      mark: "crosses",
    },
    {
      label: plotWords.truth,
      x: drawnTruth(run, a),
      y: drawnTruth(run, b),
      color: "truth",
      mark: "dashed",
    },
    ...compared.map(({ label, estimate: other }, index) => ({
      label,
      x: drawnState(other, a),
      y: drawnState(other, b),
      ...comparisonStyle(index),
    })),
    { ...FORECAST_STYLE, x: stateForecast(estimate, a), y: stateForecast(estimate, b) },
    { label: plotWords.estimate, x: drawnState(estimate, a), y: drawnState(estimate, b), color: "estimate" },
  ];
  const times = run.plotTime.values;
  const rows = rowsWithin(times, shownRange(times, lab.zoom.value));
  const shapes = ellipsesOf(
    estimate,
    [a, b],
    [rows[0], Math.min(rows[1], run.time.values.length)],
    lab.playhead.value,
  );
  return (
    <XyPlot
      lab={lab}
      name="plane"
      title={plotWords.path}
      traces={candidates.filter((trace): trace is XyTrace => trace.x !== undefined && trace.y !== undefined)}
      ellipses={shapes.length > 0 ? [{ label: plotWords.ellipses, color: "estimate", shapes }] : []}
      xLabel={withUnit(first)}
      yLabel={withUnit(second)}
      equal={unit !== "" && unit === lab.t(second.unit ?? "")}
      linked={rows}
    />
  );
}
