/** One step, as seen in one or two of its states, and the shapes that lie between its phases. */
import type { Matrix } from "../api/index.ts";
import type { Belief, StepNumbers } from "../panels/step/numbers.ts";
import { clamp, union } from "../plots/ranges.ts";
import type { Range } from "../plots/types.ts";
import { expectedReading, usedChannels } from "./what-if.ts";

/** A Gaussian error lies within this many standard deviations 95% of the time. */
export const Z_95 = 1.959964;
const MOST_READINGS = 3;
/** A vague prediction may leave the picture: no shape has a say beyond this many of the estimate's deviations. */
const WIDEST = 12;

/** A belief about the pictured states. */
export interface Shape {
  mean: number[];
  covariance: Matrix;
}

/** A measurement that depends on the pictured states alone: value = h · state + noise. */
export interface Reading {
  channel: number;
  h: number[];
  value: number;
  deviation: number;
  /** h · prediction, and the standard deviation of the innovation. */
  expected: number;
  expectedDeviation: number;
}

export interface Scene {
  states: readonly number[];
  /** Absent where the prediction does not follow from an earlier estimate. */
  motion?: {
    before: Shape;
    /** F P Fᵀ: the last estimate moved on, with no noise yet. */
    carried: Shape;
    /** F P: the covariance of the moved state with the last one. */
    cross: Matrix;
  };
  predicted: Shape;
  readings: Reading[];
  /** How many measurements the step used, pictured or not. */
  sensors: number;
  after: Shape;
}

export const entry = (matrix: Matrix, i: number, j: number): number => matrix[i]?.[j] ?? 0;
export const meanOf = ({ mean }: Shape, axis = 0): number => mean[axis] ?? 0;
export const deviationOf = ({ covariance }: Shape, axis = 0): number =>
  Math.sqrt(Math.max(0, entry(covariance, axis, axis)));
export const isBounded = ({ mean, covariance }: Shape): boolean =>
  [...mean, ...covariance.flat()].every(Number.isFinite);

export function correlationOf(shape: Shape): number {
  return entry(shape.covariance, 0, 1) / (deviationOf(shape, 0) * deviationOf(shape, 1)) || 0;
}

export function sceneOf(step: StepNumbers, states: readonly number[]): Scene {
  const table = (cell: (i: number, j: number) => number): Matrix =>
    states.map((i) => states.map((j) => cell(i, j)));
  const shapeOf = ({ x, P }: Belief): Shape => ({
    mean: states.map((state) => entry(x, state, 0)),
    covariance: table((i, j) => entry(P, i, j)),
  });
  const predicted = shapeOf(step.predicted);

  function motionFrom(belief: Belief): Scene["motion"] {
    // A zero of F takes nothing from a state, even from one whose variance is infinite.
    const throughF = (i: number, of: (k: number) => number): number =>
      (step.F[i] ?? []).reduce((sum, factor, k) => (factor === 0 ? sum : sum + factor * of(k)), 0);
    const FP = (i: number, j: number): number => throughF(i, (k) => entry(belief.P, k, j));
    const before = shapeOf(belief);
    const carried = { mean: predicted.mean, covariance: table((i, j) => throughF(j, (k) => FP(i, k))) };
    return isBounded(before) && isBounded(carried) ? { before, carried, cross: table(FP) } : undefined;
  }

  const readings = usedChannels(step).flatMap((channel, sensor): Reading[] => {
    const row = step.H[sensor] ?? [];
    const h = states.map((state) => row[state] ?? 0);
    if (
      h.every((factor) => factor === 0) ||
      row.some((factor, state) => factor !== 0 && !states.includes(state))
    )
      return [];
    const expected = expectedReading(step, sensor);
    // An angle is drawn on the prediction's turn.
    const nearest = expected + entry(step.innovation, sensor, 0);
    return [
      {
        channel,
        h,
        value: step.isWrapped && Number.isFinite(nearest) ? nearest : entry(step.y, sensor, 0),
        deviation: Math.sqrt(entry(step.R, sensor, sensor)),
        expected,
        expectedDeviation: Math.sqrt(entry(step.S, sensor, sensor)),
      },
    ];
  });
  return {
    states,
    motion: step.before && !step.isPredictionDragged ? motionFrom(step.before) : undefined,
    predicted,
    readings: readings.slice(0, MOST_READINGS),
    sensors: step.y.length,
    after: shapeOf(step.after),
  };
}

/** The axis that a reading depends on, if it is only one. */
export function axisOf({ h }: Reading): number | undefined {
  return h.filter((factor) => factor !== 0).length === 1 ? h.findIndex((factor) => factor !== 0) : undefined;
}

/** A reading of one state, in that state's units. */
export function asShape({ h, value, deviation }: Reading, axis = 0): Shape {
  const factor = h[axis] ?? 1;
  return { mean: [value / factor], covariance: [[(deviation / factor) ** 2]] };
}

/** How far each phase has got, from 0 to 1, when the whole step's `progress` runs from 0 to 3. */
export function sharesAt(progress: number): Record<"move" | "swell" | "measure" | "correct", number> {
  const eased = (from: number, to: number): number => {
    const share = clamp((progress - from) / (to - from), 0, 1);
    return share * share * (3 - 2 * share);
  };
  return { move: eased(0, 0.65), swell: eased(0.6, 1), measure: eased(1, 2), correct: eased(2, 3) };
}

export const mix = (from: number, to: number, share: number): number => from + (to - from) * share;

function between(from: Shape, to: Shape, share: number): Shape {
  if (!isBounded(from)) return to;
  return {
    mean: from.mean.map((value, axis) => mix(value, meanOf(to, axis), share)),
    covariance: from.covariance.map((row, i) =>
      row.map((value, j) => mix(value, entry(to.covariance, i, j), share)),
    ),
  };
}

/** The prediction on its way. Each possible state moves in a straight line, which is what shears an ellipse. */
export function predictionAt({ motion, predicted }: Scene, progress: number): Shape {
  if (!motion) return predicted;
  const { move, swell } = sharesAt(progress);
  const { before, carried, cross } = motion;
  // The covariance of (1 − s) x + s F x.
  const covariance = before.covariance.map((row, i) =>
    row.map(
      (value, j) =>
        (1 - move) ** 2 * value +
        move * (1 - move) * (entry(cross, i, j) + entry(cross, j, i)) +
        move ** 2 * entry(carried.covariance, i, j) +
        swell * (entry(predicted.covariance, i, j) - entry(carried.covariance, i, j)),
    ),
  );
  return { mean: between(before, predicted, move).mean, covariance };
}

/** The estimate on its way from the prediction, as if the sensor were gaining trust. */
export function estimateAt({ predicted, after }: Scene, progress: number): Shape {
  return between(predicted, after, sharesAt(progress).correct);
}

/** The stretch of one axis that shows every shape out to so many of its standard deviations. */
export function reachOf(scene: Scene, axis: number, deviations: number): Range {
  const { motion, predicted, readings, after } = scene;
  const widest = WIDEST * deviationOf(after, axis) || Infinity;
  const around = (shape: Shape, at: number): Range[] => {
    if (!Number.isFinite(deviationOf(shape, at))) return [];
    const reach = Math.min(deviations * deviationOf(shape, at), widest);
    return [[meanOf(shape, at) - reach, meanOf(shape, at) + reach]];
  };
  return union([
    ...[...(motion ? [motion.before] : []), predicted, after].flatMap((shape) => around(shape, axis)),
    ...readings
      .filter((reading) => axisOf(reading) === axis)
      .flatMap((reading) => around(asShape(reading, axis), 0)),
  ]);
}

/** The state that F ties most closely to another, such as the velocity of a position. */
export function partnerOf(F: Matrix, state: number): number | undefined {
  const tie = (other: number): number =>
    Math.abs(entry(F, state, other)) + Math.abs(entry(F, other, state)) / 2;
  const others = [...F.keys()].filter((other) => other !== state && tie(other) > 0);
  return others.sort((a, b) => tie(b) - tie(a))[0];
}
