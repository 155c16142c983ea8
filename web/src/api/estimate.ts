import { callEngine } from "./engine.ts";
import type { Noted, SureFields } from "./kind-types.ts";
import { timeUnitOf, toConditions, toData } from "./record.ts";
import { toHorizon } from "./time.ts";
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
  const { forecast, forecastInputs, reuse, onProgress, ...outputs }: EstimateOptions = options ?? {};
  // Inputs alone ask for as many steps as they have.
  const reach = forecast ?? forecastInputs?.[0]?.length;
  const horizon = reach === undefined ? undefined : toHorizon(reach, forecastInputs, timeUnitOf(model));
  return callEngine((engine) =>
    engine.estimate(model, toData(data, model), outputs, horizon, reuse, onProgress),
  );
}

/** Draws a true path and its measurements from the model. */
export function simulate(model: Model, options: SimulationOptions): Simulation {
  const { u, time, sd, ...rest } = options ?? {};
  return callEngine((engine) => engine.simulate(model, rest, toConditions({ u, time, sd }, model)));
}
