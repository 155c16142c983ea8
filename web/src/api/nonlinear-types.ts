import type { AnyKalmanModel, ContinuousModel, Matrix, Screening, Series, TimeUnit } from "./types.ts";

/**
 * A model typed as formulas, such as `"rate - h*g/L*sin(angle)"`. They may use its states, inputs, parameters
 * and definitions, and `t`. Noise is added to each state and to each sensor.
 */
export interface NonlinearModel extends Screening {
  kind: "nonlinear";
  /** The names of the channels of `x`. */
  states: readonly string[];
  /** The names of the channels of `u`. */
  inputs?: readonly string[];
  /** Named numbers. `fit` can find them. */
  parameters?: Readonly<Record<string, number>>;
  /** Named intermediate values, as formulas. They may use each other, in any order. */
  definitions?: Readonly<Record<string, string>>;
  /** Each state's next value. `t` is the number of the row that the step leads into. Give this or `rates`. */
  next?: readonly string[];
  /** Each state's derivative. `t` is the time, and the data need `time`. */
  rates?: readonly string[];
  /** What each sensor reads. */
  measure: readonly string[];
  /** A covariance with `next`, and a density with `rates`. */
  Q: Matrix;
  R: Matrix;
  /** The mean of the state one step before row 0, or with `rates` at `time[0]`. */
  x0: readonly number[];
  P0: Matrix;
  /** Asks for x̂(t | t + lag). */
  lag?: number | "all";
  /** With `rates`: what dates are counted in. Default `"second"`. */
  timeUnit?: TimeUnit;
  /** The extended, unscented or particle filter. Default `"ukf"`. */
  method?: "ekf" | "ukf" | "particle";
  /** For `ekf`: how many times a correction may draw its tangent. Default 1. */
  iterations?: number;
  /** For `ukf`: the sigma points lie `alpha` · √(states + `kappa`) deviations from the mean. Default 1. */
  alpha?: number;
  /** For `ukf`: extra weight on the central point in a covariance. Default 2. */
  beta?: number;
  /** For `ukf`. Default 0. */
  kappa?: number;
  /** For `particle`. Default 1,000. */
  particles?: number;
  /** For `particle`: a whole number. The same seed gives the same result. Default 0. */
  seed?: number;
}

/** A world that jumps among several models of the same states and sensors. */
export interface SwitchingModel extends Screening {
  kind: "switching";
  /** All in even steps, or all in continuous time. A nonlinear one takes the method `ekf` or `ukf`. */
  models: readonly (AnyKalmanModel | ContinuousModel | NonlinearModel)[];
  /** `transition[i][j]` is the chance of going from model i to model j, from one row to the next. */
  transition: Matrix;
  /** Of each model, one step before row 0. */
  probabilities: readonly number[];
  /** 0, or below it for a predictor. */
  lag?: number;
}

export interface NonlinearTraces {
  /** Of a particle filter, in one channel: how many particles of equal weight would be as good. */
  effectiveSampleSize?: Series;
  /** Of a `switching` model, a channel a model: its probability from the data up to that row, whatever the lag. */
  probability?: Series;
}

/** Where a formula is at fault. The refusal's `path` names its field, such as `next` or `definitions.drag`. */
export interface Place {
  /** Which formula of the list. A definition has none. */
  index?: number;
  /** The characters at fault are `formula.slice(start, end)`. At the formula's end there are none. */
  start: number;
  end: number;
  /** The name there, if the fault is that the model does not declare it. */
  name?: string;
  /** The known name that is most like the one there, if any is near. */
  nearest?: string;
}
