import { getAt, setAt } from "../scenario/paths.ts";
import type { Run } from "../scenario/run.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Challenge } from "./schema.ts";
import { changed } from "./steps.ts";

/** Enough records that luck moves a score by less than a challenge allows. */
export const RECORDS = 8;
/** Far from the seeds that a student reaches by drawing new noise. */
export const FIRST_SEED = 900_001;
/** A Gaussian error lies within this many standard deviations 95% of the time. */
const Z_95 = 1.959964;

export interface Score {
  /** The student's RMS error over that of the best filter. */
  ratio: number;
  /** The share of the truth that the student's 95% band holds. */
  coverage: number;
  passed: boolean;
}

/** The step's model, with the student's sliders and method. No other edit counts, so a quieter world wins nothing. */
export function entryOf(start: Scenario, present: Scenario): Scenario["model"] {
  const paths = [...(start.sliders ?? []).flatMap((slider) => slider.paths), "model.method"];
  return paths.reduce((entry, path) => setAt(entry, path, getAt(present, path) ?? getAt(start, path)), start)
    .model;
}

/** Runs the student's model and the best one on new records of the step's own world. */
export async function scoreOf(
  { best, within, coverage: [least, most] = [0, 1], channel = 0 }: Challenge,
  start: Scenario,
  model: Scenario["model"],
  run: (scenario: Scenario) => Run | Promise<Run>,
): Promise<Score> {
  const compare = [{ label: "", model: changed(start, best).model }];
  const sums = { own: 0, best: 0, inside: 0, rows: 0 };
  for (let record = 0; record < RECORDS; record++) {
    const { source } = setAt(start, "source.seed", FIRST_SEED + record);
    const { estimate, compared, simulation } = await run({
      version: 1,
      labels: start.labels,
      model,
      source,
      compare,
    });
    for (const [row, truth] of simulation?.truth[channel]?.entries() ?? []) {
      const squared = (x?: Float64Array[]): number => ((x?.[channel]?.[row] ?? Number.NaN) - truth) ** 2;
      sums.own += squared(estimate.x);
      sums.best += squared(compared[0]?.estimate.x);
      sums.inside += Number(squared(estimate.x) <= Z_95 ** 2 * (estimate.variance[channel]?.[row] ?? 0));
      sums.rows += 1;
    }
  }
  // Judged as they are shown, so that a score never seems to contradict its verdict.
  const hundredths = (value: number): number => Math.round(100 * value) / 100;
  const [ratio, coverage] = [
    hundredths(Math.sqrt(sums.own / sums.best)),
    hundredths(sums.inside / sums.rows),
  ];
  return { ratio, coverage, passed: ratio <= 1 + within + 1e-9 && least <= coverage && coverage <= most };
}
