import type { Matrix, Polynomial, Screening, Series } from "./types.ts";

/** x(t+1) = F x(t) + G w(t), y(t) = H x(t − delay) + v(t), with cov w = Q and cov v = R. */
export interface AnyWienerModel extends Screening {
  kind: "wiener";
  F: Matrix;
  /** The noise gain; the identity if left out. */
  G?: Matrix;
  H: Matrix;
  Q: Matrix;
  R: Matrix;
  /** E w(t) w(t+1)ᵀ */
  Q1?: Matrix;
  /** E w(t) v(t)ᵀ */
  S?: Matrix;
  /** E w(t) v(t+1)ᵀ */
  S1?: Matrix;
  delay?: number;
  /** Asks for x̂(t | t + lag). */
  lag?: number | "all";
  /** `"published"` is the paper's time-invariant recursion in every row. */
  method?: "default" | "published";
}

/** A `wiener` model whose lag is a number of rows, as a design needs. */
export interface WienerModel extends AnyWienerModel {
  lag?: number;
}

/** The signal A s = C ξ, seen through P y = B s + R v. Each `Q` is the covariance of its noise. */
export interface AnyDeconvolutionModel {
  kind: "deconvolution";
  signal: { A: Polynomial; C: Polynomial; Q: Matrix };
  channel: { P: Polynomial; B: Polynomial; R: Polynomial; Q: Matrix };
  lag?: number | "all";
  method?: "default" | "published";
}

/** A `deconvolution` model whose lag is a number of rows, as a design needs. */
export interface DeconvolutionModel extends AnyDeconvolutionModel {
  lag?: number;
}

export type PolynomialModel = WienerModel | DeconvolutionModel;

export interface PolynomialTraces {
  /** ŵ(t | t + lag), the estimated process noise of a `wiener` or a published `self-tuning` model. */
  w?: Series;
  /** v̂(t | t + lag), the estimated sensor noise of a `wiener` or a published `self-tuning` model. */
  v?: Series;
}

export interface PolynomialNumbers {
  /** The steady error variances of a `wiener` or `deconvolution` estimator. */
  steadyVariance?: number[];
}

export interface Complex {
  re: number;
  im: number;
}

export interface DesignOptions {
  /** A spectral factor to use in place of the model's own, to see what a wrong one costs. */
  factor?: { D: Polynomial; innovationCovariance: Matrix };
}

/** The estimator denominator(q⁻¹) x̂(t | t + lag) = K(q⁻¹) y(t + lag). */
export interface Design {
  /** The innovation model is A y = D ε. */
  A: Polynomial;
  /** How the process noise enters A y. */
  B: Polynomial;
  D: Polynomial;
  /** Q_ε */
  innovationCovariance: Matrix;
  K: Polynomial;
  /** Ã and D̃ of the right factorisation D⁻¹A = Ã D̃⁻¹. Left out if the model is too large for it. */
  rightA?: Polynomial;
  rightD?: Polynomial;
  /**
   * The estimator as x̂(t | t + lag) = rightK rightD⁻¹ y(t + lag), and as the left coprime recursion
   * leftD x̂(t | t + lag) = leftK y(t + lag). Left out if the model is too large, or its channel hides a mode.
   */
  rightK?: Polynomial;
  leftD?: Polynomial;
  leftK?: Polynomial;
  /** det D, times the factor of any mode of a signal that the channel hides. */
  denominator: number[];
  /** The roots of the denominator, the largest first. */
  poles: Complex[];
  /** The steady error variances. */
  variance: number[];
  covariance: Matrix;
  /** With a `factor`: `[channel][lag − 1]`, for lags 1 to 8. It is zero if the factor is right. */
  innovationCorrelation?: number[][];
  /** Without a `factor`: the same estimator as a recursion of the lowest order. */
  recursion?: Recursion;
}

/** Weights on consecutive innovations. */
export interface Taps {
  /** How many rows before the latest the first weight applies. */
  back: number;
  /** A row for each result: channel by channel, from the oldest innovation on. */
  weights: Matrix;
}

/**
 * ε(t) = y(t) − sensor s(t)
 * s(t+1) = motion s(t) + correction(ε)
 * x̂(t − max(lag, 0)) = output s(t + 1 − wait) + refinement(ε)
 */
export interface Recursion {
  motion: Matrix;
  sensor: Matrix;
  correction: Taps;
  output: Matrix;
  wait: number;
  refinement: Taps;
  lag: number;
  innovationCovariance: Matrix;
  /** s starts at zero, or at `start` y if the first sample is beyond `startBeyond` deviations of ε. */
  start: Matrix;
  startBeyond: number;
}

export interface ResponseOptions {
  /** The component of the estimate. Default 0. */
  state?: number;
  /** The measured channel. Default 0. */
  channel?: number;
  /** Default 257. */
  points?: number;
}

export interface FrequencyResponse {
  /** In cycles a step, evenly from 0 to 0.5. */
  frequency: Float64Array;
  gain: Float64Array;
  /** In radians, from y(t) to x̂(t | t + lag), between −π and π. */
  phase: Float64Array;
  poles: Complex[];
  /** Left out when there are too many to compute. */
  zeros?: Complex[];
}
