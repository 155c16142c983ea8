import { recursionCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { B, F, type Field, G, gate, H, lag, optional, Q, R, startFields, wrap } from "./common/fields.ts";
import { measuresThroughH } from "./common/sensors.ts";

export const stateSpaceEquations = ["x(t) = F x(t-1) + B u(t) + G w", "y(t) = H x(t) + v"];
/** The fields of a linear model, apart from its motion and its inputs. */
export const linearFields: Field[] = [
  H,
  Q,
  R,
  ...startFields,
  optional(G),
  { ...lag, all: true },
  gate,
  wrap,
];
export const stateSpaceFields: Field[] = [F, ...linearFields];

export const kalman: KindDeclaration<"kalman"> = {
  name: { en: "Kalman filter", zh: "卡尔曼滤波器" },
  equations: () => stateSpaceEquations,
  stateSymbol: "x",
  fields: [...stateSpaceFields, optional(B)],
  blank: {},
  inputSeries: (model) => (model.B ? "u" : null),
  takesTime: () => false,
  measuresDirectly: measuresThroughH,
  options: {
    covariance: true,
    innovationCovariance: true,
    gain: true,
    prediction: true,
    signal: true,
    forecast: true,
  },
  traces: {},
  cost: recursionCost,
  group: "basic",
  learning: null,
  isStateSpace: true,
  hasDesign: false,
  canFit: true,
  rivals: [],
};
