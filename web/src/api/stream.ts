import { callEngine, type Engine, toError } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import { Exchange } from "./exchange.ts";
import type { Instance } from "./instance.ts";
import type { Noted, SureFields } from "./kind-types.ts";
import { namesOf } from "./record.ts";
import { checkSize, isList, toNumbers } from "./series.ts";
import { toHorizon, toTime, type UnitSeconds } from "./time.ts";
import type {
  AnyModel,
  Channel,
  Estimate,
  Estimator,
  Outputs,
  Row,
  Sample,
  SavedEstimator,
  Traces,
} from "./types.ts";

type Stream = InstanceType<Engine["WasmStream"]>;
type Layout = [name: string, size: number, columns: number | undefined][];
/** Every row begins with the same four traces. `others` are those that follow. */
type RowShape = { states: number; channels: number; others: Layout };
type Summary = Omit<Estimate, keyof Traces>;

/** What `stepInPlace` gives for a sample that `step` can say more about. */
const REFUSED = -2;

/** The model's estimator, fed one sample at a time, in constant memory. */
export function createEstimator<Given extends AnyModel = AnyModel, Options extends Outputs = Outputs>(
  model: Noted<Given, AnyModel>,
  outputs?: Noted<Options, Outputs>,
): Estimator<SureFields<Given, Options>>;
export function createEstimator(model: AnyModel, outputs?: Outputs): Estimator {
  return callEngine((engine, instance) => wrap(instance, new engine.WasmStream(model, outputs ?? {})));
}

/** An estimator that goes on, bit for bit, from where `save` was called. */
export function resumeEstimator(saved: SavedEstimator): Estimator {
  return callEngine((engine, instance) => wrap(instance, engine.resumeStream(saved)));
}

/** A stream stays with the `instance` that started it, even when a fresh one has taken over other calls. */
function wrap(instance: Instance, started: Stream): Estimator {
  let stream: Stream | undefined = started;
  const seconds = stream.secondsPerTimeUnit();
  const unit: UnitSeconds = () => seconds;
  const layout: Layout = stream.layout();
  let lastSummary: Summary = stream.summary();
  const summary = (): Summary => stream?.summary() ?? lastSummary;

  const running = (): Stream => {
    if (stream) return stream;
    throw new FilterlabError("estimator", "finished", {
      en: "This estimator has been finished or freed. Create a new one.",
      zh: "此估值器已结束或已释放，请重新创建。",
    });
  };

  const exchange = new Exchange(instance, stream.exchange());
  const shape: RowShape = {
    states: layout[0]?.[1] ?? 0,
    channels: layout[2]?.[1] ?? 0,
    others: layout.slice(4),
  };

  const stepSlowly = (sample: Sample | Channel): Row | null => {
    const { y, u, v, ...rest } = (isList(sample) ? { y: sample } : (sample ?? {})) as Sample;
    const values = callEngine(() =>
      running().step(toSample("y", y), toSample("u", u ?? []), toSample("v", v ?? []), toExtras(rest, unit)),
    );
    return toRows(values, shape)[0] ?? null;
  };

  return {
    step(sample) {
      // A getter in the sample could end the stream.
      if (!(stream && exchange.write(sample) && stream)) return stepSlowly(sample);
      let row: number;
      try {
        row = stream.stepInPlace(exchange.hasSd, exchange.time !== undefined, exchange.time ?? 0);
      } catch (thrown) {
        throw toError(thrown);
      }
      if (row >= 0) return readRow(row, instance.numbers(), exchange.row, shape);
      return row === REFUSED ? stepSlowly(sample) : null;
    },
    forecast(reach, inputs) {
      return callEngine(() => running().forecast(toHorizon(reach, inputs, unit)));
    },
    save() {
      return callEngine(() => instance.engine.saveStream(running()));
    },
    finish() {
      const ending = running();
      stream = undefined;
      const [values, final] = callEngine(() => ending.finish());
      lastSummary = final;
      return toRows(values, shape);
    },
    free() {
      lastSummary = summary();
      stream?.free();
      stream = undefined;
    },
    get warnings() {
      return summary().warnings;
    },
    get warningDetails() {
      return summary().warningDetails;
    },
    get logLikelihood() {
      return summary().logLikelihood;
    },
    get guardSteps() {
      return summary().guardSteps;
    },
  };
}

/** What a sample has beside `y`, `u` and `v`. Most have nothing, and then nothing is built. */
function toExtras(rest: Omit<Sample, "y" | "u" | "v">, unit: UnitSeconds): object | undefined {
  if (Object.keys(rest).length === 0) return undefined;
  const { time, sd, F, B, G, H, Q, R, ...unused } = rest;
  return {
    time: time === undefined || time === null ? undefined : toTime(time, unit),
    sd: sd ? toSample("sd", sd) : undefined,
    matrices: { F, B, G, H, Q, R },
    unknown: namesOf(unused),
  };
}

function toSample(path: string, values: Channel): Float64Array {
  if (!isList(values)) {
    throw new FilterlabError(path, "shape", {
      en: `${path} must be a list with one number for each channel, such as [1.2].`,
      zh: `${path} 必须是列表，每个通道一个数，如 [1.2]。`,
    });
  }
  checkSize(path, values.length, values.length);
  return toNumbers(path, values);
}

/** Unpacks rows from one flat array, in which each row is its number and then its traces. */
function toRows(values: Float64Array, shape: RowShape): Row[] {
  const length = shape.others.reduce((sum, [, size]) => sum + size, 1 + 2 * (shape.states + shape.channels));
  const rowAt = (start: number): Row => readRow(values[start] as number, values, start + 1, shape);
  return Array.from({ length: values.length / length }, (_, index) => rowAt(index * length));
}

function take(values: Float64Array, start: number, count: number): number[] {
  // A literal is made in one go, and so faster than an array that has to be filled.
  if (count === 1) return [values[start]] as number[];
  if (count === 2) return [values[start], values[start + 1]] as number[];
  if (count === 3) return [values[start], values[start + 1], values[start + 2]] as number[];
  if (count === 4)
    return [values[start], values[start + 1], values[start + 2], values[start + 3]] as number[];
  const part = new Array<number>(count);
  for (let i = 0; i < count; i++) part[i] = values[start + i] as number;
  return part;
}

function readRow(row: number, values: Float64Array, start: number, shape: RowShape): Row {
  const { states, channels, others } = shape;
  // Naming the common traces here lets the engine build the row in one go.
  const result = {
    row,
    x: take(values, start, states),
    variance: take(values, start + states, states),
    innovation: take(values, start + 2 * states, channels),
    innovationVariance: take(values, start + 2 * states + channels, channels),
  };
  if (others.length > 0) addTraces(result, values, start + 2 * (states + channels), others);
  return result;
}

function addTraces(row: Record<string, unknown>, values: Float64Array, start: number, layout: Layout): void {
  let at = start;
  for (const [name, size, columns] of layout) {
    const first = at;
    row[name] = columns
      ? Array.from({ length: size / columns }, (_, i) => take(values, first + i * columns, columns))
      : take(values, first, size);
    at += size;
  }
}
