import type { Words } from "../locales/words.ts";
import { callEngine } from "./engine.ts";
import { toData } from "./record.ts";
import type { StructuralModel } from "./structural-types.ts";
import type { AnyKalmanModel, ContinuousModel, Data, Series, Warned } from "./types.ts";

/** A part or a state of a structural model. */
export interface Named {
  /** Where the model describes its part, such as `"seasons[0]"`. A trend belongs to `"level"`. */
  path: string;
  label: Words;
  /** The channel of `y` that it belongs to. */
  channel: number;
}

export interface Layout {
  /** One for each channel of a result's `parts`. Those of one channel of `y` add up to its signal. */
  parts: Named[];
  /** One for each channel of `x`. */
  states: Named[];
}

/** Names the parts and the states of a structural model. */
export function partsOf(model: StructuralModel): Layout {
  return callEngine((engine) => engine.partsOf(model));
}

export interface Matrices extends Warned {
  /** It has the same states. */
  model: AnyKalmanModel | ContinuousModel;
  /** The given data as the matrices take them: as logarithms, or in metres, and without listed outliers. */
  data?: { y: Series; time?: Float64Array; sd?: Series };
}

/** Writes a structural model out as matrices. A regression needs the `data`, since its `u` goes into H. */
export function toMatrices(model: StructuralModel, data?: Data): Matrices {
  return callEngine((engine) => engine.toMatrices(model, data && toData(data, model)));
}
