import type { Words } from "../locales/words.ts";
import { callEngine } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import { toData } from "./record.ts";
import { toSeries } from "./series.ts";
import type { AnyModel, Channel, Data, Faults, Progress, Series, Warned } from "./types.ts";

/** What the tests found, in one sentence. */
export interface Verdict {
  code:
    | "consistent"
    | "overconfident"
    | "underconfident"
    | "outliers"
    | "biased"
    | "sluggish"
    | "nervous"
    | "correlated"
    | "hidden-error"
    | "diverged"
    | "too-few";
  text: Words;
}

/** Squared errors in units of their claimed covariance, per degree of freedom: a matched filter's mean is 1. */
export interface Consistency {
  /** One value a row; NaN where there was nothing to test. */
  values: Float64Array;
  /** The degrees of freedom of each row. */
  degrees: Float64Array;
  /** The χ² bounds of each row. */
  lower: Float64Array;
  upper: Float64Array;
  /** The share of the tested rows that lie within their bounds. */
  inside: number;
  /** The mean over the tested rows, its χ² bounds, and whether it lies within them. */
  mean: number;
  meanBounds: [number, number];
  passed: boolean;
  pValue: number;
}

export interface Whiteness {
  /** `autocorrelation[sensor][lag − 1]` */
  autocorrelation: Series;
  /** How far from zero each of those may lie by chance. */
  bound: Series;
  /** The Ljung–Box statistic, its degrees of freedom, its χ² limit, and whether it lies within that. */
  statistic: number;
  degrees: number;
  limit: number;
  passed: boolean;
  pValue: number;
}

/** One of the tests behind a verdict, which is `consistent` exactly if there are some and all of them pass. */
export interface Check {
  name: "size" | "sensor-size" | "offset" | "tails" | "whiteness" | "error-size";
  /** For a test that is made of each sensor alone, the one that fared worst. */
  sensor?: number;
  value: number;
  /** Wide enough for a matched filter to pass all of the checks together, with the confidence asked for. */
  bounds: [number, number];
  passed: boolean;
}

export interface Diagnosis extends Warned {
  verdict: Verdict;
  checks: Check[];
  /** How many rows are left out, wholly or in part, because they rest on the start. */
  startRows: number;
  /** The normalised innovation squared. */
  nis: Consistency;
  whiteness: Whiteness;
  /** For each sensor, the share of its measurements within the band around their prediction. */
  innovationCoverage: number[];
  /** The RMS error that the estimator claims for each state. */
  claimed: number[];
  /** The normalised estimation error squared. This and the next two need the truth. */
  nees?: Consistency;
  /** For each state, the share of the rows in which the band holds the truth. */
  coverage?: number[];
  rms?: number[];
}

export interface DiagnosisOptions extends Progress {
  truth?: readonly Channel[];
  /** The probability that a matched filter passes a test. Default 0.95. */
  confidence?: number;
  /** The lags of the whiteness test. Default 20, or a fifth of a short record. */
  lags?: number;
  /** The first row to test. Default 0. */
  from?: number;
}

/** Runs the model's estimator over a record, and tests its errors against what it claims for them. */
export function diagnose(model: AnyModel, data: Data, options?: DiagnosisOptions): Diagnosis {
  const { truth, onProgress, ...rest } = options ?? {};
  const known = truth && toSeries("truth", truth);
  return callEngine((engine) => engine.diagnose(model, toData(data, model), known, rest, onProgress));
}

/** The RMS error of each channel, over the rows in which it and the truth are known. */
export function rmsError(x: readonly Channel[], truth: readonly Channel[]): number[] {
  return callEngine((engine) => engine.rmsError(toSeries("x", x), toSeries("truth", truth)));
}

/** RMS errors to hold an estimate against, one for each state. NaN means "not known". */
export interface ReferenceErrors {
  /** Of the best sensor that measures the state and nothing else. */
  sensor: number[];
  /** Of the estimator that knows the world's model, on the same data. */
  optimum: number[];
  /** What theory expects of that estimator. */
  expected: number[];
}

export interface ReferenceOptions {
  /** The lag of the optimum. Default 0. */
  lag?: number | "all";
  /** Those of the simulation. With any but dropouts, the optimum is not known. */
  faults?: Faults;
}

function accuracy(
  model: object,
  data: Data,
  truth?: Series,
  from = 0,
): { claimed: number[]; rms?: number[] } {
  return callEngine((engine) => engine.accuracy(model, data, truth, from));
}

/** The errors of the raw sensors and of the best estimator, on a run of the model `world`. */
export function referenceErrors(
  world: AnyModel,
  run: { truth: readonly Channel[]; data: Data },
  options?: ReferenceOptions,
): ReferenceErrors {
  const { lag, faults } = options ?? {};
  const [data, truth] = [toData(run?.data, world), toSeries("truth", run?.truth)];
  const sensor: number[] = callEngine((engine) => engine.sensorError(world, data, truth));
  const best = callEngine((engine) => engine.optimumAccuracy(world, data, truth, { lag }, { ...faults }));
  const unknown = (): number[] => sensor.map(() => Number.NaN);
  return { sensor, optimum: best?.optimum ?? unknown(), expected: best?.expected ?? unknown() };
}

export interface LagOptions extends Progress {
  lags: readonly number[];
  truth?: readonly Channel[];
  /** The first row that counts. By default the first rows are left out, as their errors depend on the prior. */
  from?: number;
}

export interface ErrorAgainstLag {
  lags: number[];
  /** `claimed[state][i]` is the RMS error that the estimator claims at `lags[i]`. */
  claimed: Series;
  /** The one that it makes. This needs the truth. */
  rms?: Series;
}

/** Runs the model's estimator at each of several lags. */
export function errorAgainstLag(model: AnyModel, data: Data, options: LagOptions): ErrorAgainstLag {
  const { lags, onProgress } = options ?? {};
  if (!Array.isArray(lags) || lags.length === 0 || !lags.every(Number.isInteger)) {
    throw new FilterlabError("lags", "shape", {
      en: "lags must be a list of whole numbers, such as [-1, 0, 1, 2].",
      zh: "lags 必须是整数的列表，如 [-1, 0, 1, 2]。",
    });
  }
  const [record, truth] = [toData(data, model), options.truth && toSeries("truth", options.truth)];
  const rows = record.y[0]?.length ?? 0;
  const horizon = lags.reduce((longest, lag) => Math.max(longest, -lag), 0);
  const from = options.from ?? Math.floor(Math.min(horizon + rows / 10, rows / 2));
  const found = lags.map((lag, index) => {
    const errors = accuracy({ ...model, lag }, record, truth, from);
    onProgress?.((index + 1) / lags.length);
    return errors;
  });
  const series = (name: "claimed" | "rms"): Series =>
    (found[0]?.claimed ?? []).map((_, state) =>
      Float64Array.from(found, (errors) => errors[name]?.[state] ?? Number.NaN),
    );
  return { lags: [...lags], claimed: series("claimed"), ...(truth && { rms: series("rms") }) };
}
