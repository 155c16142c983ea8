import { callEngine, type Engine } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import type { Noted, SureFields } from "./kind-types.ts";
import { namesOf } from "./record.ts";
import { isList, toNumbers } from "./series.ts";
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

  return {
    step(sample) {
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
  callEngine((engine) => engine.checkSeriesSize(path, values.length, values.length));
  return toNumbers(path, values);
}

/** Unpacks rows from one flat array, in which each row is its number and then its traces. */
function toRows(values: Float64Array, layout: Layout): Row[] {
  let at = 0;
  const take = (count: number): number[] => Array.from({ length: count }, () => values[at++] as number);
  const rows: Row[] = [];
  while (at < values.length) {
    const row: Record<string, unknown> = { row: values[at++] };
    for (const [name, size, columns] of layout) {
      row[name] = columns ? Array.from({ length: size / columns }, () => take(columns)) : take(size);
    }
    rows.push(row as Row);
  }
  return rows;
}
