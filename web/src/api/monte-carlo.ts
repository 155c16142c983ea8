import type { Consistency, Verdict } from "./diagnostics.ts";
import { callEngine } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import { toConditions } from "./record.ts";
import type { AnyModel, Progress, Series, SimulationOptions, Warned } from "./types.ts";

/** Run `i` is `simulate(world, { steps, seed: seed + i * 2 ** 32, u, time, sd, faults })`. */
export interface MonteCarloOptions extends SimulationOptions, Progress {
  /** At most 10,000. */
  runs: number;
  /** The model that makes the data. Left out, it is the estimator's own. */
  world?: AnyModel;
  /** The probability that the bands and bounds hold. Default 0.95. */
  confidence?: number;
}

/** The series are means over the runs, and the lists have one number for each state. */
export interface MonteCarlo extends Warned {
  verdict: Verdict;
  /** The runs that count. A run that overflows is left out, with a warning. */
  runs: number;
  seed: number;
  /** The actual squared error, and the variance that the estimator claims for it. */
  meanSquaredError: Series;
  variance: Series;
  /** The mean of estimate − truth. */
  bias: Series;
  /** The actual and the claimed RMS error, over all runs, and the rows in which the data fix the state. */
  rms: number[];
  claimed: number[];
  /** The share of rows in which the band holds the truth. */
  coverage: number[];
  /** Absent if there are several states and the estimator gives no joint covariance. */
  nees?: Pick<Consistency, "values" | "lower" | "upper" | "inside" | "mean">;
}

/** Some of a study's runs. It can be posted between threads; its content is not for reading. */
export interface MonteCarloPart extends Warned {
  sums: Float64Array;
}

/** Simulates and estimates many times, to set the actual error beside the claimed variance. */
export function monteCarlo(model: AnyModel, options: MonteCarloOptions): MonteCarlo {
  const { u, time, sd, onProgress, ...rest } = options ?? {};
  return callEngine((engine) =>
    engine.monteCarlo(model, rest, toConditions({ u, time, sd }, model), onProgress),
  );
}

/** The number of parts into which a study can be shared out among workers. */
export function countMonteCarloParts(runs: number): number {
  return callEngine((engine) => engine.countMonteCarloParts(runs));
}

/** Works out one part of a study, counted from 0. */
export function monteCarloPart(
  model: AnyModel,
  index: number,
  options: MonteCarloOptions & { seed: number },
): MonteCarloPart {
  const { u, time, sd, onProgress, ...rest } = seeded(options);
  return callEngine((engine) =>
    engine.monteCarloPart(model, index, rest, toConditions({ u, time, sd }, model), onProgress),
  );
}

/** What `monteCarlo` gives, to the last bit, from all of the parts in order. */
export function mergeMonteCarloParts(
  model: AnyModel,
  parts: readonly MonteCarloPart[],
  options: MonteCarloOptions & { seed: number },
): MonteCarlo {
  const study = { ...seeded(options), u: undefined, time: undefined, sd: undefined, onProgress: undefined };
  const sums = Array.from(parts ?? [], (part) => Float64Array.from(part?.sums ?? []));
  const result: MonteCarlo = callEngine((engine) => engine.mergeMonteCarloParts(model, sums, study));
  for (const warning of parts.flatMap((part) => part.warningDetails)) {
    if (result.warningDetails.some(({ code }) => code === warning.code)) continue;
    result.warningDetails.push(warning);
    result.warnings.push(warning.text.en);
  }
  return result;
}

function seeded(options: MonteCarloOptions): MonteCarloOptions {
  if (typeof options?.seed === "number") return options;
  throw new FilterlabError("seed", "missing", {
    en: "The parts of a study need one seed in common.",
    zh: "实验的各个部分需要同一个 seed。",
  });
}
