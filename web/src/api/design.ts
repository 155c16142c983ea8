import { callEngine } from "./engine.ts";
import type {
  Design,
  DesignOptions,
  FrequencyResponse,
  PolynomialModel,
  ResponseOptions,
} from "./polynomial-types.ts";

/** The polynomials, poles and steady errors of a `wiener` or `deconvolution` estimator. */
export function design(model: PolynomialModel, options: DesignOptions = {}): Design {
  return callEngine((engine) => engine.design(model, options));
}

/** How one component of the estimate answers a sine wave in one measured channel. */
export function frequencyResponse(model: PolynomialModel, options: ResponseOptions = {}): FrequencyResponse {
  return callEngine((engine) => engine.frequencyResponse(model, options));
}
