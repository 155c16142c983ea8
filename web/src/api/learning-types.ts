import type { Matrix, Polynomial, Series } from "./types.ts";

/** The world that `simulate` draws for an `adaptive` model. No estimator reads it. */
export interface AdaptiveTruth {
  /** The coefficients before row 0. Default 0.7, 0, 0, … */
  theta?: readonly number[];
  /** The variance of each coefficient's step. Default: none if `theta` is given, else 0.06² in the last. */
  S?: readonly number[];
  /** The variance of w. Default 0.08². */
  Q?: number;
  /** The variance of v. Default 0.07². */
  R?: number;
  /** Leaves out each step of the drift that would carry a pole beyond 0.98. Default true. */
  bounded?: boolean;
  /** The coefficients jump to `theta` in row `step`. */
  change?: { step: number; theta: readonly number[] };
}

/** x(t) − μ = Σ aᵢ (x(t−1−i) − μ) + w and y = x + v, where the aᵢ drift, and neither μ nor any variance is known. */
export interface AdaptiveModel {
  kind: "adaptive";
  /** The number of coefficients. */
  order: number;
  /** How much of the past each row keeps in the noise statistics. Default 0.998, or 0.985 if published. */
  forgetting?: number;
  method?: "default" | "published";
  /** The first guess of the coefficients. Default zeros. */
  theta0?: readonly number[];
  /** Default method: a measurement more than this many deviations from its prediction is a gap. The result adds `rejected`. */
  gate?: number;
  /** Published method: `false` runs the equations as printed, which diverge. */
  guard?: boolean;
  /** Published method: the `order` states before row 0, latest first. Default 0.2, 0.03, 0, … */
  x0?: readonly number[];
  /** Published method: the covariance of `x0[0]` and `theta0` together. Default 10·I. */
  P0?: Matrix;
  /** Published method: the variance of each older state in `x0`. Default 1. */
  pastVariance?: number;
  /** Published method: the first guess of the mean of w. Default 0. */
  q0?: number;
  /** Published method: the first guess of the variance of w. Default 0.05. */
  Q0?: number;
  /** Published method: the first guess of the covariance of the drift. Default 0.05·I. */
  S0?: Matrix;
  /** Published method: the first guess of the variance of v. Default 0.05. */
  R0?: number;
  truth?: AdaptiveTruth;
}

/** What a `self-tuning` model leaves unknown, for `simulate`. No estimator reads it. */
export interface SelfTuningTruth {
  signal: { A: Polynomial; C: Polynomial; Q: Matrix };
  channel: { Q: Matrix };
}

/** A s = C ξ is seen through P y = B s + R v. Only P, B, R and the degree of A and C are known. */
export interface SelfTuningModel {
  kind: "self-tuning";
  signal: { order: number };
  channel: { P: Polynomial; B: Polynomial; R: Polynomial };
  lag?: number;
  method?: "default" | "published";
  /** Default method: a measurement more than this many deviations from its prediction is a gap. The result adds `rejected`. */
  gate?: number;
  /** Published method: `false` runs the equations as printed, with nothing to keep them stable or their variances positive. */
  guard?: boolean;
  truth?: SelfTuningTruth;
}

/** What was learned from the rows up to and including each row. */
export interface LearningTraces {
  /** `adaptive`: a₀, a₁, … `self-tuning`: a₁, a₂, … of det A(q⁻¹) = 1 + a₁q⁻¹ + … */
  theta?: Series;
  /** `adaptive`: the error variance of `theta`. */
  thetaVariance?: Series;
  /** `adaptive`: the variance of w. Default `self-tuning`: the variance of each channel of C(q⁻¹)ξ. */
  processVariance?: Series;
  /** The variance of each channel of v. */
  sensorVariance?: Series;
  /** `adaptive`: the variance of each coefficient's step. */
  driftVariance?: Series;
  /** Published `adaptive`: the mean of the fictitious noise. */
  processMean?: Series;
  /** Default `self-tuning`: the entries of A₁, A₂, …, each matrix row by row. */
  signalA?: Series;
  /** Default methods: the mean of each signal. */
  mean?: Series;
  /** Published `self-tuning`: the entries of D₁, D₂, … of the innovation model, each matrix row by row. */
  D?: Series;
}

export interface LearningNumbers {
  /** Published `adaptive` and `self-tuning`: the number of rows at which a guard acted. */
  guardSteps?: number;
}
