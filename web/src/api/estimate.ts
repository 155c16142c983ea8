import { callEngine } from "./engine.ts";
import { toData, toSeries } from "./series.ts";
import type {
  Data,
  Estimate,
  EstimateOptions,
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
export function estimate(model: Model, data: Data, options?: EstimateOptions): Estimate {
  const { reuse, onProgress, ...outputs } = options ?? {};
  return callEngine((engine) => engine.estimate(model, toData(data), outputs, reuse, onProgress));
}

/** Draws a true path and its measurements from the model. */
export function simulate(model: Model, options: SimulationOptions): Simulation {
  const { u, ...rest } = options ?? {};
  return callEngine((engine) => engine.simulate(model, rest, u && toSeries("u", u)));
}
