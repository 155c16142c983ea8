import type { Words } from "../locales/words.ts";
import type { EstimateFields, KindName, KindTypes, Promised } from "./kind-types.ts";
import type { LearningNumbers, LearningTraces } from "./learning-types.ts";
import type { NonlinearTraces } from "./nonlinear-types.ts";
import type { AnyDeconvolutionModel, AnyWienerModel, PolynomialTraces } from "./polynomial-types.ts";
import type { StructuralTraces } from "./structural-types.ts";

/** An array of rows. */
export type Matrix = readonly (readonly number[])[];
/** An array of matrices, from the power q⁰ on. */
export type Polynomial = readonly Matrix[];
/** One matrix for all rows of the data, or a list with one matrix a row. */
export type Varying = Matrix | readonly Matrix[];

/** One channel's values. `null` and `NaN` mean "not measured". */
export type Channel = readonly (number | null)[] | Float64Array;
/** `series[channel][row]` */
export type Series = Float64Array[];
/** `series[i][j][row]` */
export type MatrixSeries = Float64Array[][];

/** A number in the model's unit of time, or a date: a `Date`, or ISO 8601 text. */
export type Time = number | Date | string;
export type Times = readonly Time[] | Float64Array;
/** How far to forecast: a number of steps past the last row, or the times themselves. */
export type Reach = number | Times;

/** The unit in which a model counts the time between two dates. A year is 365.25 days, and a month a twelfth of that. */
export type TimeUnit = "millisecond" | "second" | "minute" | "hour" | "day" | "week" | "month" | "year";

/** How a model treats its measurements. */
export interface Screening {
  /** A measurement more than this many deviations from its prediction is a gap. The result adds `rejected`. */
  gate?: number;
  /** For each channel, the period of an angle, such as 360, or `null`. */
  wrap?: readonly (number | null)[];
}

interface StateSpace extends Screening {
  H: Varying;
  Q: Varying;
  R: Varying;
  /** The noise gain; the identity if left out. */
  G?: Varying;
  /**
   * The mean of the state one step before row 0, or at `time[0]` in continuous time. Leave out `x0` and `P0`
   * for the automatic start: what decays starts from its long-run spread, and the rest from the data alone.
   */
  x0?: readonly number[];
  /** The covariance of `x0`. `"diffuse"` says that nothing is known of any state. */
  P0?: Matrix | "diffuse";
  /** Asks for x̂(t | t + lag). */
  lag?: number | "all";
}

/** x(t) = F x(t−1) + B u(t) + G w, y(t) = H x(t) + v, with cov w = Q and cov v = R. */
export interface AnyKalmanModel extends StateSpace {
  kind: "kalman";
  F: Varying;
  B?: Varying;
}

/** A `kalman` model that states its start. */
export interface KalmanModel extends AnyKalmanModel {
  x0: readonly number[];
  P0: Matrix;
}

/** The input is known only through the sensor v = M u + e, with cov e = Ru. */
export interface AnyConditionalModel extends StateSpace {
  kind: "conditional";
  F: Varying;
  B: Varying;
  M: Varying;
  Ru: Varying;
}

/** A `conditional` model that states its start. */
export interface ConditionalModel extends AnyConditionalModel {
  x0: readonly number[];
  P0: Matrix;
}

/** dx = (A x + B u) dt + G dβ with cov dβ = Q dt, measured as y = H x + v at the data's `time`. */
export interface ContinuousModel extends StateSpace {
  kind: "continuous";
  A: Varying;
  B?: Varying;
  /** What dates are counted in. Default `"second"`. */
  timeUnit?: TimeUnit;
}

/** The kinds that run the Kalman recursion on their own matrices. */
export type StateSpaceModel = AnyKalmanModel | AnyConditionalModel;

/** A model of any kind. If it is `kalman` or `conditional`, it states its start, so `x0` and `P0` can be read. */
export type Model = KindTypes[KindName]["model"];

/** Every model that the functions take, whatever its start and its lag. */
export type AnyModel = Model | StateSpaceModel | AnyWienerModel | AnyDeconvolutionModel;

export interface Data {
  y: readonly Channel[];
  /** Known inputs, for a `kalman` model with `B`. */
  u?: readonly Channel[];
  /** Measured inputs, for a `conditional` model. */
  v?: readonly Channel[];
  /** The time of each row, never falling. */
  time?: Times;
  /** Each measurement's own standard deviation. Where it is given, it replaces that of `R`. */
  sd?: readonly Channel[];
}

/** The numbers of channels that a model gives (`x`) and takes. */
export interface Shape {
  x: number;
  y: number;
  u: number;
  v: number;
}

/** Further outputs, for the kinds that have them. */
export interface Outputs {
  /** Adds `covariance` and `innovationCovariance`. */
  covariance?: boolean;
  innovationCovariance?: boolean;
  gain?: boolean;
  /** Adds `predicted` and `predictedCovariance`. */
  prediction?: boolean;
  /** Adds `signal` and `signalVariance`. */
  signal?: boolean;
}

export interface Progress {
  /** Called now and then with the fraction done. */
  onProgress?: (fraction: number) => void;
}

export interface EstimateOptions extends Outputs, Progress {
  /** Adds `forecast`. */
  forecast?: Reach;
  /** The inputs to come, a row for each row of the forecast. Left out, the last input is held. */
  forecastInputs?: readonly Channel[];
  /** An earlier result, whose arrays are written over where their sizes fit. */
  reuse?: Estimate;
}

export interface Warning {
  /** A stable name, such as `"overflow"` or `"gap"`. */
  code: string;
  /** The first row concerned, counted from 0. */
  step?: number;
  text: Words;
}

export interface Warned {
  /** What the reader should know, in English. */
  warnings: string[];
  /** The same warnings, with their codes, steps and translations. */
  warningDetails: Warning[];
}

export interface Traces extends PolynomialTraces, LearningTraces, StructuralTraces, NonlinearTraces {
  x: Series;
  /** The diagonal of the error covariance. */
  variance: Series;
  /** Each measurement less its one-step prediction; NaN where nothing was measured. */
  innovation: Series;
  /** The diagonal of the innovation's covariance. */
  innovationVariance: Series;
  /** The input of a `conditional` model, estimated from the data up to its row, whatever the lag. */
  u?: Series;
  uVariance?: Series;
  /** With a smoother, the input estimated from the same data as `x`. */
  uSmoothed?: Series;
  uSmoothedVariance?: Series;
  covariance?: MatrixSeries;
  innovationCovariance?: MatrixSeries;
  /** The filter's gain, whatever the lag. A missing channel has a column of zeros. */
  gain?: MatrixSeries;
  /** x̂(t | t−1), whatever the lag. */
  predicted?: Series;
  predictedCovariance?: MatrixSeries;
  /** What each sensor would read without its noise, at the model's lag. */
  signal?: Series;
  signalVariance?: Series;
  /** With a `gate`: 1 where a measurement was taken for an outlier and left out, and 0 elsewhere. */
  rejected?: Series;
}

/** Predictions past the last row, from all rows up to it. */
export interface Forecast extends Warned {
  x: Series;
  variance: Series;
  /** The predicted measurements. Their variance includes the sensor's noise. */
  y: Series;
  yVariance: Series;
  /** The time of each row, if the data had times. */
  time?: Float64Array;
}

/**
 * A result in which the fields named by the keys of `Sure` are not optional. `estimate` works those out from
 * the kind and the options.
 *
 * Because of `out`, TypeScript compares two results by their `Sure` alone, whose keys are all optional. So a
 * variable that was first given one kind's result can still be given another's.
 */
export type EstimateWith<out Sure> = {
  [Name in keyof Promised<EstimateFields, Sure>]: Promised<EstimateFields, Sure>[Name];
};

/** Through the index, a type keeps its own name, which the comparison by `Sure` depends on. */
type OfAnyKind = { estimate: EstimateWith<object>; row: RowWith<object> };

/** A result of any kind. */
export type Estimate = OfAnyKind["estimate"];

/** Ways in which a simulated world departs from its model. */
export interface Faults {
  /** The first row affected. Default 0. */
  from?: number;
  /** The probability that a measurement is an outlier. */
  outlierRate?: number;
  /** How far an outlier lies from the measurement, in its units. Default 10. */
  outlierSize?: number;
  /** The probability that a measurement is lost. */
  dropoutRate?: number;
  /** A constant added to every measurement. */
  bias?: number;
  /** The plant receives `actuatorGain · u + actuatorOffset`, while the data still report `u`. */
  actuatorGain?: number;
  actuatorOffset?: number;
}

export interface SimulationOptions {
  steps: number;
  /** A whole number. Left out, one is drawn, and the result reports it. */
  seed?: number;
  /** The commanded inputs of a model with `B`. Left out, they are slow sine waves. */
  u?: readonly Channel[];
  /** The time of each row. Left out, a `continuous` model gets 0, 1, 2, … */
  time?: Times;
  /** Each measurement's own standard deviation, which the data then report. */
  sd?: readonly Channel[];
  faults?: Faults;
}

export interface Simulation extends Warned {
  /** The true values of what `estimate` calls `x`. */
  truth: Series;
  data: { y: Series; u?: Series; v?: Series; time?: Float64Array; sd?: Series };
  /** The true values of other traces, such as `u` or `theta`, by their names in a result. */
  traces: Partial<Traces>;
  seed: number;
}

/** One row of data: one number a channel. A matrix replaces the model's for this step alone. */
export type Sample = { [Name in keyof Omit<Data, "time">]: Channel } & { time?: Time } & {
  [Name in "F" | "B" | "G" | "H" | "Q" | "R"]?: Matrix;
};

/** An estimator as plain data, which `JSON.stringify` keeps whole. */
export interface SavedEstimator {
  format: "filterlab-stream";
  version: number;
  model: AnyModel;
  options: Outputs;
  /** Not for reading or editing. */
  state: string;
}

type AtOneRow<Trace> = Trace extends MatrixSeries ? number[][] : Trace extends Series ? number[] : never;

type RowFields = { row: number } & { [Name in keyof Traces]: AtOneRow<Traces[Name]> };

/** One row of an `EstimateWith<Sure>`. */
export type RowWith<out Sure> = {
  [Name in keyof Promised<RowFields, Sure>]: Promised<RowFields, Sure>[Name];
};

/** One row of a result of any kind. */
export type Row = OfAnyKind["row"];

export interface Estimator<out Sure = object> extends Readonly<Warned & LearningNumbers> {
  /** Takes the next sample. A smoother with lag N gives row t at sample t + N, and `null` before. */
  step(sample: Sample | Channel): RowWith<Sure> | null;
  /** Predicts what follows the last sample, and changes nothing. `inputs` are those to come. */
  forecast(reach: Reach, inputs?: readonly Channel[]): Forecast;
  /** All that `resumeEstimator` needs to go on from here. */
  save(): SavedEstimator;
  /** Ends the record, gives the rows that a smoother still holds, and frees the estimator. */
  finish(): RowWith<Sure>[];
  /** Of the samples so far. */
  readonly logLikelihood: number | undefined;
  /** Releases the estimator's memory without waiting for garbage collection. */
  free(): void;
}
