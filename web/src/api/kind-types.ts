import type { AdaptiveModel, LearningNumbers, SelfTuningModel } from "./learning-types.ts";
import type { NonlinearModel, SwitchingModel } from "./nonlinear-types.ts";
import type { DeconvolutionModel, PolynomialNumbers, WienerModel } from "./polynomial-types.ts";
import type { StructuralModel } from "./structural-types.ts";
import type {
  ConditionalModel,
  ContinuousModel,
  Forecast,
  KalmanModel,
  Outputs,
  Traces,
  Warned,
} from "./types.ts";

/**
 * The types of each kind: its `model`, the fields that its result `always` adds to the common ones,
 * those that it adds `sometimes` (with one method, or at some lags), and the `options` that it serves.
 */
export interface KindTypes {
  kalman: {
    model: KalmanModel;
    always: "logLikelihood";
    sometimes: never;
    options: keyof Outputs | "forecast";
  };
  continuous: {
    model: ContinuousModel;
    always: "logLikelihood";
    sometimes: never;
    options: keyof Outputs | "forecast";
  };
  conditional: {
    model: ConditionalModel;
    always: "logLikelihood" | "u" | "uVariance";
    sometimes: "uSmoothed" | "uSmoothedVariance";
    options: keyof Outputs | "forecast";
  };
  structural: {
    model: StructuralModel;
    always: "logLikelihood" | "parts" | "partsVariance";
    sometimes: never;
    options: keyof Outputs | "forecast";
  };
  wiener: {
    model: WienerModel;
    always: "steadyVariance" | "w" | "v";
    sometimes: "logLikelihood";
    options: "covariance" | "innovationCovariance" | "signal" | "forecast";
  };
  deconvolution: {
    model: DeconvolutionModel;
    always: "steadyVariance";
    sometimes: "logLikelihood";
    options: "covariance" | "innovationCovariance" | "signal" | "forecast";
  };
  "self-tuning": {
    model: SelfTuningModel;
    always: "theta" | "sensorVariance";
    sometimes: "processVariance" | "signalA" | "mean" | "D" | "v" | "w" | "guardSteps";
    options: "signal" | "forecast";
  };
  adaptive: {
    model: AdaptiveModel;
    always: "theta" | "thetaVariance" | "processVariance" | "sensorVariance" | "driftVariance";
    sometimes: "mean" | "processMean" | "guardSteps";
    options: "signal" | "forecast";
  };
  nonlinear: {
    model: NonlinearModel;
    always: "logLikelihood";
    sometimes: "effectiveSampleSize";
    options: Exclude<keyof Outputs, "gain"> | "forecast";
  };
  switching: {
    model: SwitchingModel;
    always: "logLikelihood" | "probability";
    sometimes: never;
    options: Exclude<keyof Outputs, "gain"> | "forecast";
  };
}

export type KindName = keyof KindTypes;

/** The fields that each option adds to a result. */
interface OptionFields {
  covariance: "covariance" | "innovationCovariance";
  innovationCovariance: "innovationCovariance";
  gain: "gain";
  prediction: "predicted" | "predictedCovariance";
  signal: "signal" | "signalVariance";
  forecast: "forecast";
}

/** Every field that a result can have. Those that only some results have are optional. */
export interface EstimateFields extends Traces, Warned, PolynomialNumbers, LearningNumbers {
  /** Includes the 2π term. */
  logLikelihood?: number;
  forecast?: Forecast;
}

/** The options whose type says that they are switched on. */
type SwitchedOn<Options> = {
  [Name in keyof Options]-?: [Extract<false | undefined, Options[Name]>] extends [never] ? Name : never;
}[keyof Options];

type AddedByKind<Options> = {
  [Kind in KindName]: Record<
    | KindTypes[Kind]["always"]
    | OptionFields[keyof OptionFields & KindTypes[Kind]["options"] & SwitchedOn<Options>],
    true
  >;
};

/** The kinds that a model of the type `Given` can be. */
type KindsOf<Given> = Given extends { kind: infer Kind extends KindName } ? Kind : KindName;

type AddedByGate<Given> = [Given] extends [{ gate: number }] ? "rejected" : never;

/** Its keys are the fields that a result is sure to have. Of several kinds, those that they all have. */
export type SureFields<Given, Options> = {
  [Name in "x" | keyof AddedByKind<Options>[KindsOf<Given>] | AddedByGate<Given>]?: true;
};

/** The keys of `Sure`, as fields of `Fields` that are not optional. */
export type Promised<Fields, Sure> = Fields & Required<Pick<Fields, keyof Sure & keyof Fields>>;

/**
 * An argument that is checked as a `Declared`, misspelt names included, while its own type is noted in `Given`.
 * The condition is never true: its first branch is there only for TypeScript to infer `Given` from.
 */
export type Noted<Given, Declared> = [Given, false] extends [never, true] ? Given : Declared;
