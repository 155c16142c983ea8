import type { Model } from "../../api/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { plotWords } from "../../locales/plots.ts";
import type { Band, Mark, Trace } from "../../plots/types.ts";
import type { Run } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import type { Lab } from "../types.ts";

/** A Gaussian error lies within this many standard deviations 95% of the time. */
const Z_95 = 1.959964;
/** The most measurements that a scenario may have moved. */
const MOST_EDITS = 1000;
/** The most sensors of one state that are drawn with it. */
const MOST_SENSORS = 3;
const COMPARISON_MARKS: readonly Mark[] = ["dash-dot", "dotted", "dashed"];

export const NOTHING = new Float64Array(0);

/** Remembers the result for each pair of arrays, so that a change of view does not work it out again. */
function remembered<Result>(work: (a: Float64Array, b: Float64Array) => Result): typeof work {
  const results = new WeakMap<Float64Array, WeakMap<Float64Array, Result>>();
  return (a, b) => {
    const inner = results.get(a) ?? new WeakMap<Float64Array, Result>();
    const result = inner.get(b) ?? work(a, b);
    results.set(a, inner.set(b, result));
    return result;
  };
}

export const difference = remembered((a, b) => {
  const result = new Float64Array(a.length);
  for (let row = 0; row < a.length; row++) result[row] = (a[row] ?? Number.NaN) - (b[row] ?? Number.NaN);
  return result;
});

const edges = remembered((variance, centre) => {
  const lower = new Float64Array(variance.length);
  const upper = new Float64Array(variance.length);
  for (let row = 0; row < variance.length; row++) {
    const half = Z_95 * Math.sqrt(variance[row] ?? Number.NaN);
    const middle = centre === NOTHING ? 0 : (centre[row] ?? Number.NaN);
    lower[row] = middle - half;
    upper[row] = middle + half;
  }
  return { lower, upper };
});

/** The 95% band about `centre`, or about zero. */
export function bandOf(variance: Float64Array = NOTHING, centre: Float64Array = NOTHING): Band {
  return { label: plotWords.band, color: "estimate", ...edges(variance, centre) };
}

/** The channels of `y` that read one state directly, and so belong in its plot. */
export function channelsReading(model: Model, state: number, channels: number): number[] {
  return [...Array(channels).keys()].filter((channel) =>
    kindOf(model).measuresDirectly(model, channel, state),
  );
}

/** The state in the main plot, the sensors drawn with it, and the channel whose innovations are drawn. */
export function shownChannels(
  { view }: Scenario,
  { scenario, estimate, data }: Run,
): { state: number; sensors: number[]; channel: number } {
  const state = Math.min(view?.state ?? 0, estimate.x.length - 1);
  const sensors = channelsReading(scenario.model, state, data.y.length).slice(0, MOST_SENSORS);
  return { state, sensors, channel: Math.min(view?.channel ?? sensors[0] ?? 0, data.y.length - 1) };
}

/** How the comparison at `index` is drawn: by its dashes as well as its colour. */
export function comparisonStyle(index: number): Pick<Trace, "color" | "mark"> {
  return { color: index, mark: COMPARISON_MARKS[index % COMPARISON_MARKS.length] };
}

export function truthTrace(values: Float64Array): Trace {
  return { label: plotWords.truth, values, color: "truth", mark: "dashed" };
}

/** One channel of measurements, whose points can be dragged. */
export function measurementTrace(lab: Lab, run: Run, channel: number): Trace {
  function onDrag(row: number, value: number): void {
    const scenario = lab.scenario.peek();
    const measured = (run.simulation?.data ?? run.recording)?.y[channel]?.[row] ?? Number.NaN;
    const offset = Number((value - measured).toPrecision(6));
    if (!Number.isFinite(offset)) return;
    const others = (scenario.edits ?? []).filter((edit) => edit.channel !== channel || edit.row !== row);
    lab.edit(
      { ...scenario, edits: [...others, { channel, row, offset }].slice(-MOST_EDITS) },
      `y.${channel}.${row}`,
    );
  }
  return {
    label: plotWords.measurement,
    values: run.data.y[channel] ?? NOTHING,
    color: "measurement",
    mark: "points",
    onDrag,
  };
}

/** Rings around the measurements of one channel that were moved. */
export function movedTraces(run: Run, channel: number): Trace[] {
  const measured = (run.simulation?.data ?? run.recording)?.y[channel];
  const used = run.data.y[channel];
  if (!measured || !used || measured === used) return [];
  return [{ label: plotWords.moved, values: moved(used, measured), color: "bad", mark: "rings" }];
}

const moved = remembered((used, measured) =>
  used.map((value, row) => (value === measured[row] ? Number.NaN : value)),
);
