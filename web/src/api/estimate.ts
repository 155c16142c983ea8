import { callEngine } from "./engine.ts";
import type { Noted, SureFields } from "./kind-types.ts";
import { toData, toSeries } from "./series.ts";
import type {
  Data,
  EstimateOptions,
  EstimateWith,
  Model,
  Shape,
  Simulation,
  SimulationOptions,
} from "./types.ts";

/** Checks a model, and gives the numbers of channels that it takes and gives. */
export function validate(model: Model): Shape {
  return callEngine((engine) => engine.validate(model));
}

/** Runs the model's estimator over a whole record. */
export function estimate<Given extends Model = Model, Options extends EstimateOptions = EstimateOptions>(
  model: Noted<Given, Model>,
  data: Data,
  options?: Noted<Options, EstimateOptions>,
): EstimateWith<SureFields<Given, Options>> {
  const { reuse, onProgress, ...outputs }: EstimateOptions = options ?? {};
  return callEngine((engine) => engine.estimate(model, toData(data), outputs, reuse, onProgress));
}

/** Draws a true path and its measurements from the model. */
export function simulate(model: Model, options: SimulationOptions): Simulation {
  const { u, ...rest } = options ?? {};
  return callEngine((engine) => engine.simulate(model, rest, u && toSeries("u", u)));
}
