/** A stream that filters a moving point as it goes, and remembers only the last few seconds. */
import {
  createEstimator,
  type Estimator,
  FilterlabError,
  type KalmanModel,
  type Matrix,
  type Model,
  type Series,
  simulate,
} from "../api/index.ts";
import { kindOf } from "../kinds/index.ts";
import { pointerWords as words } from "../locales/pointer.ts";
import type { Ellipse } from "../plots/types.ts";
import { getAt } from "../scenario/paths.ts";
import { padded } from "../scenario/reshape.ts";
import { worldOf } from "../scenario/run.ts";
import type { Scenario } from "../scenario/schema.ts";

export type Point = readonly [number, number];

export const SAMPLES_A_SECOND = 30;
/** The samples that are kept, and the last of them that are drawn and scored. */
export const KEPT = 10 * SAMPLES_A_SECOND;
export const TRAIL = 4 * SAMPLES_A_SECOND;
/** The noise repeats after this many samples. */
const NOISE_ROWS = 2048;
/** The 95% point of χ² with two degrees of freedom. */
const CHI_SQUARED_95 = 5.991465;

export interface Sample {
  /** Counts the samples, and picks the noise. */
  tick: number;
  truth: Point;
  /** Absent in the tunnel. */
  measured?: Point;
  /** The estimate, with its 95% ellipse. A smoother's comes some samples late. */
  estimate?: Ellipse;
}

/** The noise of the world's sensors: what they read of a state that stays at zero. */
function sensorNoise(scenario: Scenario): Series {
  const R = getAt(worldOf(scenario), "R") as Matrix;
  const zero = padded([], 2, 2);
  const still: KalmanModel = { kind: "kalman", F: zero, H: zero, Q: zero, R, x0: [0, 0], P0: zero };
  const seed = scenario.source.kind === "simulation" ? scenario.source.seed : 0;
  return simulate(still, { steps: NOISE_ROWS, seed }).data.y;
}

/** The states that the two sensors read. */
export function positionStates(model: Model, states: number, channels: number): [number, number] {
  const [across = -1, up = -1] = [0, 1].map((channel) =>
    [...Array(states).keys()].findIndex((state) => kindOf(model).measuresDirectly(model, channel, state)),
  );
  if (channels !== 2 || across < 0 || up < 0) throw new FilterlabError("model", "shape", words.unsuitable);
  return [across, up];
}

export class Tracker {
  readonly samples: Sample[] = [];
  private readonly noise: Series;
  private readonly stream: Estimator;
  /** How many samples the stream has taken. */
  private taken = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly states: readonly [number, number],
    private readonly isHidden: (point: Point) => boolean = () => false,
  ) {
    this.noise = sensorNoise(scenario);
    this.stream = createEstimator(
      scenario.model,
      kindOf(scenario.model).options.covariance ? { covariance: true } : {},
    );
  }

  /** Measures where the point is now, and filters that. The same `tick` gets the same draw of the noise. */
  add(truth: Point, tick = (this.samples.at(-1)?.tick ?? -1) + 1): void {
    const noisy = (axis: 0 | 1): number => truth[axis] + (this.noise[axis]?.[tick % NOISE_ROWS] ?? 0);
    const measured: Point | undefined = this.isHidden(truth) ? undefined : [noisy(0), noisy(1)];
    const { model } = this.scenario;
    const time = kindOf(model).takesTime(model) ? { time: this.taken } : {};
    const result = this.stream.step({ y: measured ?? [null, null], ...time });
    this.taken += 1;
    this.samples.push({ tick, truth, measured });
    if (this.samples.length > KEPT) this.samples.shift();

    const sample = result && this.samples.at(result.row - this.taken);
    if (!result || !sample) return;
    const [a, b] = this.states;
    const [xx = 0, xy = 0, yy = 0] = [
      result.variance[a],
      result.covariance?.[a]?.[b],
      result.variance[b],
    ].map((entry = 0) => CHI_SQUARED_95 * entry);
    if (Number.isFinite(xx + yy)) sample.estimate = { x: result.x[a] ?? 0, y: result.x[b] ?? 0, xx, xy, yy };
  }

  free(): void {
    this.stream.free();
  }
}

export interface Scores {
  /** RMS distances from the truth. */
  sensor: number;
  filter: number;
  /** The share of the samples whose ellipse holds the truth. */
  inside: number;
}

export function scoresOf(samples: readonly Sample[]): Scores {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const misses = samples.flatMap(({ truth, estimate }) =>
    estimate ? [{ ...estimate, x: truth[0] - estimate.x, y: truth[1] - estimate.y }] : [],
  );
  const noises = samples.flatMap(({ truth, measured }) =>
    measured ? [(measured[0] - truth[0]) ** 2 + (measured[1] - truth[1]) ** 2] : [],
  );
  return {
    sensor: Math.sqrt(mean(noises)),
    filter: Math.sqrt(mean(misses.map(({ x, y }) => x * x + y * y))),
    inside: mean(
      misses.map(({ x, y, xx, xy, yy }) =>
        Number(yy * x * x - 2 * xy * x * y + xx * y * y <= xx * yy - xy * xy),
      ),
    ),
  };
}
