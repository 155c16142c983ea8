import { fieldWords } from "../locales/fields.ts";
import { recursionCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { B, matrix, noise } from "./common/fields.ts";
import { measuresThroughH } from "./common/sensors.ts";
import { kalman, stateSpaceEquations, stateSpaceFields } from "./kalman.ts";

export const conditional: KindDeclaration<"conditional"> = {
  name: { en: "Conditional filter", zh: "条件滤波器" },
  equations: () => [...stateSpaceEquations, "v_u(t) = M u(t) + e"],
  stateSymbol: "x",
  fields: [
    ...stateSpaceFields,
    B,
    matrix("M", fieldWords.inputSensor, "inputs", "inputs"),
    noise("Ru", fieldWords.inputNoise, "inputs"),
  ],
  blank: {},
  inputSeries: () => "v",
  takesTime: () => false,
  measuresDirectly: measuresThroughH,
  options: kalman.options,
  traces: { u: "exported", uVariance: "exported", uSmoothed: "exported", uSmoothedVariance: "exported" },
  cost: recursionCost,
  group: "basic",
  learning: null,
  isStateSpace: true,
  hasDesign: false,
  canFit: true,
  rivals: [{ label: { en: "Kalman, trusting the input", zh: "轻信输入的卡尔曼滤波" }, kind: "kalman" }],
};
