/** What the lab's equation editor and its drawings ask of the crate. The package exports none of it. */
import { callEngine } from "./engine.ts";
import type { NonlinearModel, SwitchingModel } from "./nonlinear-types.ts";
import { toData } from "./record.ts";
import type { Data, Matrix } from "./types.ts";

export interface Formula {
  tex: string;
  /** Every use of a name, in order. `t`, `pi` and `e` are built in, and need no declaring. */
  names: { name: string; start: number; end: number; isBuiltIn: boolean }[];
}

/**
 * Reads one formula, whatever its names stand for. A bare name gives its own TeX. A mistake is refused with
 * the path `formula`, and a `place`.
 */
export function readFormula(formula: string): Formula {
  return callEngine((engine) => engine.readFormula(String(formula)));
}

/** The model with that parameter as its last state, which drifts slowly and is estimated with the others. */
export function withDriftingParameter(model: NonlinearModel, name: string): NonlinearModel {
  return callEngine((engine) => engine.withDriftingParameter(model, name));
}

/** `values[channel][point]` */
type Channels = number[][];

/** A belief at one moment of a row. */
export interface BeliefView {
  mean: number[];
  covariance: Matrix;
  /** For each state: evenly spaced values across the belief, and its density there, which may have several peaks. */
  grid: Channels;
  density: Channels;
  /** The Gaussians that it is a mixture of: one, or one for each model of a `switching` one. */
  parts?: { weight: number; mean: number[]; covariance: Matrix }[];
  /** In their place, a particle filter's cloud, thinned to 2,000 particles if it is larger. */
  particles?: { x: Channels; weights: number[] };
}

/** A belief's way through the model's motion, or through its sensors. */
export interface PassageView {
  /** `curve[state][output][point]`: the function along that state's `grid`, with the other states held. */
  curve: Channels[];
  /**
   * The straight line that stands for it: the extended filter's tangent, or the unscented filter's fit to its
   * sigma points. It has that `value` and `slope` at the point `at`, and `along` is laid out as `curve` is.
   */
  line?: { at: number[]; value: number[]; slope: Matrix; along: Channels[] };
  /** The unscented filter's points, the centre first, with where they go and their weights in the mean. */
  sigmaPoints?: { x: Channels; images: Channels; weights: number[] };
}

export interface FilterView {
  /** After the row before, after this row's prediction, and after its correction. */
  before: BeliefView;
  predicted: BeliefView;
  corrected: BeliefView;
  /** The row's measurements, NaN at a gap. */
  y: number[];
  /** Of a `nonlinear` model: `before` on its way to `predicted`, and `predicted` on its way to `y`. */
  motion?: PassageView;
  sensor?: PassageView;
}

/** What the filter does in one row, whatever the model's lag. It costs a run up to that row. */
export function viewFilter(model: NonlinearModel | SwitchingModel, data: Data, row: number): FilterView {
  return callEngine((engine) => engine.viewFilter(model, toData(data, model), row));
}
