import { fieldWords } from "../locales/fields.ts";
import { sampledCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { type ArrayField, B, matrix, optional } from "./common/fields.ts";
import { measuresThroughH } from "./common/sensors.ts";
import { timeUnit } from "./common/time-units.ts";
import { kalman, linearFields } from "./kalman.ts";

const A: ArrayField = {
  ...matrix("A", fieldWords.rates, "states", "states", 0),
  // Over one unit of time, F is about I + A.
  counterpart: { path: "F", added: -1 },
};

export const continuous: KindDeclaration<"continuous"> = {
  name: { en: "Kalman filter in continuous time", zh: "连续时间卡尔曼滤波器" },
  equations: () => [
    "dx = (A x + B u)\\,dt + G\\,d\\beta",
    "\\mathrm{cov}\\,d\\beta = Q\\,dt",
    "y(t) = H x(t) + v",
  ],
  stateSymbol: "x",
  fields: [A, ...linearFields, timeUnit, optional(B)],
  blank: {},
  inputSeries: (model) => (model.B ? "u" : null),
  takesTime: () => true,
  measuresDirectly: measuresThroughH,
  options: kalman.options,
  traces: {},
  cost: sampledCost,
  group: "basic",
  learning: null,
  isStateSpace: false,
  hasDesign: false,
  canFit: true,
  rivals: [],
};
