import {
  type Estimate,
  type EstimateOptions,
  estimate,
  FilterlabError,
  type Model,
  type Series,
  type Simulation,
  simulate,
  type Warning,
} from "../api/index.ts";
import type { Recording, TimeAxis } from "../data/recording.ts";
import { CRATE_LIMITS } from "../kinds/common/limits.ts";
import { hasParts, kindOf } from "../kinds/index.ts";
import { labWords } from "../locales/lab.ts";
import { fill, type Label } from "../locales/words.ts";
import { copyInBlocks, inBlocks, type Sliced } from "../worker/slices.ts";
import { modelsOf, orderOf, rowsOf } from "./cost.ts";
import { getAt } from "./paths.ts";
import type { Scenario } from "./schema.ts";
import { evenAxis, extendedAxis, reachFor, timesFor } from "./times.ts";

/** The most numbers that one run may hand to the page: rows × order × estimators. */
const MOST_VALUES = 40_000_000;
/** The most numbers spent on full covariances, which only the error ellipses need. */
const MOST_COVARIANCES = 4_000_000;

/** In seconds since 1970: the end of the year 9999. */
const LAST_DATE = 253_402_300_800;

/** A scenario, worked out. An edit that changes no number keeps `data`, `simulation` and `estimate`. */
export interface Run {
  scenario: Scenario;
  recording?: Recording;
  /** What the estimators saw, dragged measurements included. `dataFor` gives it as one model takes it. */
  data: Simulation["data"] & { axis?: TimeAxis };
  /** One time for each row of the data. */
  time: TimeAxis;
  /** The same, and then one for each row of the estimate's forecast. The plots have this axis. */
  plotTime: TimeAxis;
  /** Absent for real data. */
  simulation?: Simulation;
  estimate: Estimate;
  compared: { label: Label; model: Model; estimate: Estimate }[];
  /** Of the simulation, the estimate and the comparisons. */
  warnings: Warning[];
}

/** One call of the estimators. Its last argument is its options. */
export type Call =
  | { name: "simulate"; args: Parameters<typeof simulate> }
  | { name: "estimate"; args: Parameters<typeof estimate> };

/**
 * A generator that yields each call and is sent its result, so that the calls can run here or in a worker.
 * It yields nothing where it may be paused.
 */
export type Plan<Result> = Generator<Call | undefined, Result, unknown>;

/** The model that makes a simulation's data. */
export function worldOf({ source, model }: Scenario): Model {
  return (source.kind === "simulation" && source.world) || model;
}

/** The values that a scenario carries with it, if it does. */
export function savedRecording({ source }: Scenario): Recording | undefined {
  if (source.kind !== "file" || !source.values) return undefined;
  const series = (channels: (number | null)[][]): Series =>
    channels.map((channel) => Float64Array.from(channel, (value) => value ?? Number.NaN));
  const { y, input, sd, time } = source.values;
  return {
    y: series(y),
    input: input && series(input),
    ...(sd && { sd: series(sd) }),
    time: time && { ...time, values: Float64Array.from(time.values) },
  };
}

/** Makes a call. A refusal's path is made to start at the scenario: `R` becomes `model.R`. */
function* ask<Result>(call: Call, modelPath: string): Plan<Result> {
  try {
    return (yield call) as Result;
  } catch (error) {
    if (!(error instanceof FilterlabError)) throw error;
    const ofSource = /^(steps|seed|faults|y|u|v|sd|time)\b/.test(error.path);
    throw new FilterlabError(
      `${ofSource ? "source" : modelPath}.${error.path}`,
      error.code,
      error.text,
      error.place,
    );
  }
}

function* simulationOf(scenario: Scenario, axis: TimeAxis, previous?: Run): Plan<Simulation | undefined> {
  const { source } = scenario;
  if (source.kind !== "simulation") return undefined;
  const world = worldOf(scenario);
  const time = kindOf(world).takesTime(world) ? axis.values : undefined;
  const sameTime = !time || previous?.time === axis;
  if (previous?.scenario.source === source && worldOf(previous.scenario) === world && sameTime)
    return previous.simulation;
  const { steps, seed, faults } = source;
  const path = source.world ? "source.world" : "model";
  return yield* ask<Simulation>({ name: "simulate", args: [world, { steps, seed, faults, time }] }, path);
}

function* withEdits(y: Series, edits: Scenario["edits"] = []): Sliced<Series> {
  const edited: Series = [];
  for (const [channel, values] of y.entries()) {
    const own = edits.filter((edit) => edit.channel === channel && edit.row < values.length);
    const moved = own.length > 0 ? yield* copyInBlocks(values) : values;
    for (const { row, offset } of own) moved[row] = (moved[row] ?? Number.NaN) + offset;
    edited.push(moved);
  }
  return edited;
}

/** The data as one kind takes them. The same input is `u` to a kind that trusts it, and `v` to one that doubts it. */
export function dataFor(model: Model, data: Run["data"]): Simulation["data"] {
  const input = kindOf(model).inputSeries(model);
  const time = data.axis ? timesFor(model, data.axis) : data.time;
  return {
    y: data.y,
    ...(input && { [input]: data[input] ?? data.u ?? data.v }),
    ...(data.sd && { sd: data.sd }),
    ...(time && { time }),
  };
}

/** Times can label an axis if they never fall, and dates if a calendar reaches them too. */
function isUsable({ values, dates }: TimeAxis): boolean {
  const limit = dates ? LAST_DATE : Infinity;
  return values.every((time, row) => Math.abs(time) < limit && time >= (values[row - 1] ?? -Infinity));
}

function labelledStep({ labels }: Scenario): number {
  const step = labels?.time?.step ?? 0;
  return step > 0 ? step : 1;
}

function* timeOf(scenario: Scenario, rows: number, recording?: Recording, previous?: Run): Sliced<TimeAxis> {
  const own = recording?.time;
  if (own?.values.length === rows && (own === previous?.time || isUsable(own))) return own;
  const axis = scenario.labels?.time;
  const unchanged = previous?.scenario.labels?.time === axis && previous?.recording === recording;
  if (unchanged && previous?.time.values.length === rows) return previous.time;
  const step = labelledStep(scenario);
  const values = new Float64Array(rows);
  yield* inBlocks(rows, (from, to) => {
    for (let row = from; row < to; row++) values[row] = (axis?.start ?? 0) + step * row;
  });
  return evenAxis(values);
}

/** The times that the estimators are told: the record's own, or else the plot's if some model needs times. */
function toldTime(scenario: Scenario, shown: TimeAxis, recording?: Recording): TimeAxis | undefined {
  const isNeeded = modelsOf(scenario).some((model) => kindOf(model).takesTime(model));
  return recording?.time ?? (isNeeded ? shown : undefined);
}

/** Where the estimator could not place its forecast on the axis, the axis goes on in its labelled steps. */
function plotTimeOf(scenario: Scenario, time: TimeAxis, data: Run["data"], { forecast }: Estimate): TimeAxis {
  if (!forecast) return time;
  const placed = data.axis === time ? forecast : { ...forecast, time: undefined };
  const extended = extendedAxis(scenario.model, time, placed);
  const [rows, step] = [time.values.length, labelledStep(scenario)];
  const { values } = extended;
  for (let row = rows; row < values.length; row++) {
    if (Number.isNaN(values[row])) values[row] = (time.values.at(-1) ?? 0) + step * (row + 1 - rows);
  }
  return extended;
}

function checkSize(scenario: Scenario, rows: number): void {
  const orders = modelsOf(scenario).reduce(
    (sum, model) => sum + Math.min(orderOf(model), CRATE_LIMITS.states),
    0,
  );
  const most = Math.floor(MOST_VALUES / orders);
  if (rows <= most) return;
  throw new FilterlabError("source.steps", "limit", fill(labWords.tooLarge, { rows, most }));
}

function needsCovariance({ model, view }: Scenario, rows: number): boolean {
  const offered = kindOf(model).options.covariance === true;
  return offered && view?.plane !== undefined && rows * orderOf(model) ** 2 <= MOST_COVARIANCES;
}

/** Whether two scenarios give the same numbers. `===` is enough, since an edit copies only what it changes. */
export function sameNumbers(a: Scenario, b: Scenario): boolean {
  const paths = ["model", "source", "edits", "compare", "forecast", "labels.time"];
  return paths.every((path) => getAt(a, path) === getAt(b, path)) && !a.view?.plane === !b.view?.plane;
}

/** A comparison that fails is left out with a warning, so that it cannot hold up the main estimate. */
function* comparisons(
  scenario: Scenario,
  data: Run["data"],
  warnings: Warning[],
  previous?: Run,
): Plan<Run["compared"]> {
  const compared: Run["compared"] = [];
  for (const { label, model } of scenario.compare ?? []) {
    const warn = (warning: Warning): void => {
      warnings.push({ ...warning, text: fill(labWords.labelled, { label, text: warning.text }) });
    };
    const known = previous?.data === data ? previous.compared.find((old) => old.model === model) : undefined;
    try {
      const signal = hasParts(scenario.model) && kindOf(model).options.signal;
      const call: Call = { name: "estimate", args: [model, dataFor(model, data), signal ? { signal } : {}] };
      const isKnown = known && (!signal || known.estimate.signal);
      const result = isKnown ? known.estimate : yield* ask<Estimate>(call, "compare");
      compared.push({ label, model, estimate: result });
      // What the main estimate has already said of the same data is not said again.
      result.warningDetails
        .filter(({ text }) => !warnings.some((said) => said.text.en === text.en))
        .forEach(warn);
    } catch (error) {
      if (!(error instanceof FilterlabError)) throw error;
      warn({ code: "comparison", text: error.text });
    }
  }
  return compared;
}

/** The calls of one run. Whatever `previous` already holds is not worked out again. */
export function* planRun(scenario: Scenario, given?: Recording, previous?: Run): Plan<Run> {
  const { model, source, edits } = scenario;
  const recording = source.kind === "simulation" ? undefined : (given ?? savedRecording(scenario));
  const rows = rowsOf(scenario, recording);
  checkSize(scenario, rows + (scenario.forecast ?? 0));
  const time = yield* timeOf(scenario, rows, recording, previous);
  const axis = toldTime(scenario, time, recording);

  const simulation = yield* simulationOf(scenario, time, previous);
  const measured =
    simulation?.data ?? (recording && { y: recording.y, u: recording.input, sd: recording.sd });
  if (!measured) {
    const name = source.kind === "simulation" ? "" : source.name;
    throw new FilterlabError("source", "missing", fill(labWords.fileMissing, { name }));
  }
  const sameData =
    previous &&
    previous.simulation === simulation &&
    previous.recording === recording &&
    previous.data.axis === axis &&
    previous.scenario.edits === edits;
  const data = sameData
    ? previous.data
    : { ...measured, y: yield* withEdits(measured.y, edits), ...(axis && { axis, time: axis.values }) };

  const covariance = needsCovariance(scenario, rows);
  const known =
    sameData &&
    previous.scenario.model === model &&
    previous.scenario.forecast === scenario.forecast &&
    (!covariance || previous.estimate.covariance);
  const options: EstimateOptions = covariance ? { covariance } : {};
  if (hasParts(model)) options.signal = true;
  if (scenario.forecast) options.forecast = reachFor(model, scenario.forecast, axis);
  const call: Call = { name: "estimate", args: [model, dataFor(model, data), options] };
  const result = known ? previous.estimate : yield* ask<Estimate>(call, "model");

  // A warning that both the simulation and the estimate raise is shown once, in the estimate's words.
  const isOwn = ({ code }: Warning): boolean => !result.warningDetails.some((other) => other.code === code);
  const warnings = [
    ...(simulation?.warningDetails.filter(isOwn) ?? []),
    ...result.warningDetails,
    ...(result.forecast?.warningDetails.filter(isOwn) ?? []),
  ];
  const compared = yield* comparisons(scenario, data, warnings, previous);
  const plotTime = plotTimeOf(scenario, time, data, result);
  return { scenario, recording, data, time, plotTime, simulation, estimate: result, compared, warnings };
}

/** Works a scenario out on this thread. A refusal's `path` starts at the scenario. */
export function runScenario(scenario: Scenario, recording?: Recording, previous?: Run): Run {
  const plan = planRun(scenario, recording, previous);
  let step = plan.next();
  while (!step.done) {
    const call = step.value;
    let result: unknown;
    try {
      if (call) result = call.name === "simulate" ? simulate(...call.args) : estimate(...call.args);
    } catch (error) {
      step = plan.throw(error);
      continue;
    }
    step = plan.next(result);
  }
  return step.value;
}
