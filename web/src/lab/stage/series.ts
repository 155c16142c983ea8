import type { Model } from "../../api/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { plotWords } from "../../locales/plots.ts";
import { plottedSeries } from "../../plots/prepare.ts";
import type { Band, Mark, Trace } from "../../plots/types.ts";
import type { Run } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import type { Lab } from "../types.ts";
import { drawnMeasurements, drawnOutliers } from "./drawn.ts";
import { remembered } from "./remembered.ts";

/** A Gaussian error lies within this many standard deviations 95% of the time. */
const Z_95 = 1.959964;
/** The most measurements that a scenario may have moved. */
const MOST_EDITS = 1000;
/** The most sensors of one state that are drawn with it. */
const MOST_SENSORS = 3;
const COMPARISON_MARKS: readonly Mark[] = ["dash-dot", "dotted", "dashed"];

export const NOTHING = new Float64Array(0);

export const difference = remembered((a, b) =>
  plottedSeries(a.length, (result, from, to) => {
    for (let row = from; row < to; row++) result[row] = (a[row] ?? Number.NaN) - (b[row] ?? Number.NaN);
  }),
);

const edges = remembered((variance, centre) => {
  const edge = (deviations: number): Float64Array =>
    plottedSeries(variance.length, (result, from, to) => {
      for (let row = from; row < to; row++) {
        const middle = centre === NOTHING ? 0 : (centre[row] ?? Number.NaN);
        result[row] = middle + deviations * Math.sqrt(variance[row] ?? Number.NaN);
      }
    });
  return { lower: edge(-Z_95), upper: edge(Z_95) };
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
  view: Scenario["view"],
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

const whereAccepted = remembered((values, flags) =>
  flags.includes(1)
    ? plottedSeries(values.length, (result, from, to) => {
        for (let row = from; row < to; row++)
          result[row] = flags[row] === 1 ? Number.NaN : (values[row] as number);
      })
    : undefined,
);

/** A channel's values with gaps where the gate left a measurement out. Undefined if it left none out. */
export function withoutOutliers(run: Run, channel: number, values: Float64Array): Float64Array | undefined {
  const flags = run.estimate.rejected?.[channel];
  return flags && whereAccepted(values, flags);
}

/** One channel of measurements, whose points can be dragged. */
export function measurementTrace(
  lab: Lab,
  run: Run,
  channel: number,
  values = drawnMeasurements(run, channel) ?? NOTHING,
): Trace {
  function onDrag(row: number, value: number): void {
    const scenario = lab.scenario.peek();
    const measured = (run.simulation?.data ?? run.recording)?.y[channel]?.[row] ?? Number.NaN;
    // An angle may be drawn whole turns away from its value.
    const turns = (values[row] ?? 0) - (run.data.y[channel]?.[row] ?? 0);
    const offset = Number((value - turns - measured).toPrecision(6));
    if (!Number.isFinite(offset)) return;
    const others = (scenario.edits ?? []).filter((edit) => edit.channel !== channel || edit.row !== row);
    lab.edit(
      { ...scenario, edits: [...others, { channel, row, offset }].slice(-MOST_EDITS) },
      `y.${channel}.${row}`,
    );
  }
  return {
    label: plotWords.measurement,
    values,
    color: "measurement",
    mark: "points",
    onAxis: withoutOutliers(run, channel, values),
    onDrag,
  };
}

/** Crosses on the measurements of one channel that the gate left out. */
export function outlierTraces(run: Run, channel: number, measured?: Float64Array): Trace[] {
  const values = drawnOutliers(run, channel, measured);
  return values
    ? [{ label: plotWords.rejected, values, color: "bad", mark: "crosses", onAxis: NOTHING }]
    : [];
}

/** Rings around the measurements of one channel that were moved. */
export function movedTraces(run: Run, channel: number): Trace[] {
  const { y } = run.simulation?.data ?? run.recording ?? run.data;
  if (y[channel] === run.data.y[channel]) return [];
  const [used, measured] = [run, { ...run, data: { y } }].map((each) => drawnMeasurements(each, channel));
  if (!used || !measured) return [];
  return [{ label: plotWords.moved, values: moved(used, measured), color: "bad", mark: "rings" }];
}

const moved = remembered((used, measured) =>
  plottedSeries(used.length, (result, from, to) => {
    for (let row = from; row < to; row++) {
      result[row] = used[row] === measured[row] ? Number.NaN : (used[row] as number);
    }
  }),
);
