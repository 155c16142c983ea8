import { Collector } from "./collector.ts";
import { callEngine } from "./engine.ts";
import type { Noted, SureFields } from "./kind-types.ts";
import { packModel } from "./pack.ts";
import { otherFields, timeUnitOf, toConditions, toData } from "./record.ts";
import { toHorizon } from "./time.ts";
import type {
  AnyModel,
  Data,
  EstimateOptions,
  EstimateWith,
  Shape,
  Simulation,
  SimulationOptions,
} from "./types.ts";

/** Checks a model, and gives the numbers of channels that it takes and gives. */
export function validate(model: AnyModel): Shape {
  return callEngine((engine) => engine.validate(model));
}

/**
 * TypeScript compares a method's arguments leniently. So a caller's own function of a `Model` still counts as a
 * `typeof estimate`, although `estimate` takes more than that.
 */
interface AsMethod {
  /** Runs the model's estimator over a whole record. */
  estimate<Given extends AnyModel = AnyModel, Options extends EstimateOptions = EstimateOptions>(
    model: Noted<Given, AnyModel>,
    data: Data,
    options?: Noted<Options, EstimateOptions>,
  ): EstimateWith<SureFields<Given, Options>>;
}

/** The crate reads the others. */
const OWN_OPTIONS = ["forecast", "forecastInputs", "reuse", "onProgress"];

/** Runs the model's estimator over a whole record. */
export const estimate: AsMethod["estimate"] = (model, data, options) => {
  const { forecast, forecastInputs, reuse, onProgress }: EstimateOptions = options ?? {};
  const outputs = otherFields(options, OWN_OPTIONS);
  // Inputs alone ask for as many steps as they have.
  const reach = forecast ?? forecastInputs?.[0]?.length;
  const horizon = reach === undefined ? undefined : toHorizon(reach, forecastInputs, timeUnitOf(model));
  const record = toData(data, model);
  const { packed, rest } = packModel(model);
  return callEngine((engine, instance) =>
    engine.estimate(rest, packed, record, outputs, horizon, new Collector(instance, reuse), onProgress),
  );
};

/** Draws a true path and its measurements from the model. */
export function simulate(model: AnyModel, options: SimulationOptions): Simulation {
  const { u, time, sd, ...rest } = options ?? {};
  return callEngine((engine) => engine.simulate(model, rest, toConditions({ u, time, sd }, model)));
}
