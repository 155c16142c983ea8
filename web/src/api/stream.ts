import { callEngine, type Engine, engineMemory } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import { Exchange } from "./exchange.ts";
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
type Summary = Omit<Estimate, keyof Traces>;

/** The model's estimator, fed one sample at a time, in constant memory. */
export function createEstimator<Given extends AnyModel = AnyModel, Options extends Outputs = Outputs>(
  model: Noted<Given, AnyModel>,
  outputs?: Noted<Options, Outputs>,
): Estimator<SureFields<Given, Options>>;
export function createEstimator(model: AnyModel, outputs?: Outputs): Estimator {
  return callEngine((engine) => wrap(engine, new engine.WasmStream(model, outputs ?? {})));
}

/** An estimator that goes on, bit for bit, from where `save` was called. */
export function resumeEstimator(saved: SavedEstimator): Estimator {
  return callEngine((engine) => wrap(engine, engine.resumeStream(saved)));
}

/** A stream stays with the `engine` that started it, even when a fresh one has taken over other calls. */
function wrap(engine: Engine, started: Stream): Estimator {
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

  const exchange = new Exchange(engineMemory(), stream.exchange());
  const stepInPlace = (): number =>
    running().stepInPlace(exchange.hasSd, exchange.time !== undefined, exchange.time ?? 0);

  return {
    step(sample) {
      if (stream && exchange.write(sample)) {
        const row = callEngine(stepInPlace);
        return row < 0 ? null : readRow(row, exchange.view(), exchange.firstResult, layout);
      }
      const { y, u, v, ...rest } = (isList(sample) ? { y: sample } : (sample ?? {})) as Sample;
      const values = callEngine(() =>
        running().step(
          toSample("y", y),
          toSample("u", u ?? []),
          toSample("v", v ?? []),
          toExtras(rest, unit),
        ),
      );
      return toRows(values, layout)[0] ?? null;
    },
    forecast(reach, inputs) {
      return callEngine(() => running().forecast(toHorizon(reach, inputs, unit)));
    },
    save() {
      return callEngine(() => engine.saveStream(running()));
    },
    finish() {
      const ending = running();
      stream = undefined;
      const [values, final] = callEngine(() => ending.finish());
      lastSummary = final;
      return toRows(values, layout);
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
function toRows(values: Float64Array, layout: Layout): Row[] {
  const length = layout.reduce((sum, [, size]) => sum + size, 1);
  const rowAt = (start: number): Row => readRow(values[start] as number, values, start + 1, layout);
  return Array.from({ length: values.length / length }, (_, index) => rowAt(index * length));
}

function take(values: Float64Array, start: number, count: number): number[] {
  const part = new Array<number>(count);
  for (let i = 0; i < count; i++) part[i] = values[start + i] as number;
  return part;
}

function readRow(row: number, values: Float64Array, start: number, layout: Layout): Row {
  // Every row begins with the same four traces. Naming them here lets the engine build it in one go.
  const [states, channels] = [layout[0]?.[1] ?? 0, layout[2]?.[1] ?? 0];
  const result: Record<string, unknown> = {
    row,
    x: take(values, start, states),
    variance: take(values, start + states, states),
    innovation: take(values, start + 2 * states, channels),
    innovationVariance: take(values, start + 2 * states + channels, channels),
  };
  for (let index = 4, at = start + 2 * (states + channels); index < layout.length; index++) {
    const [name, size, columns] = layout[index] as Layout[number];
    const first = at;
    result[name] = columns
      ? Array.from({ length: size / columns }, (_, i) => take(values, first + i * columns, columns))
      : take(values, first, size);
    at += size;
  }
  return result as Row;
}
