import { fieldWords } from "../locales/fields.ts";
import { designCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import {
  defaultOrPublished,
  F,
  G,
  gate,
  H,
  lag,
  matrix,
  optional,
  Q,
  R,
  scalar,
  wrap,
} from "./common/fields.ts";
import { CRATE_LIMITS } from "./common/limits.ts";
import { measuresThroughH } from "./common/sensors.ts";

export const wiener: KindDeclaration<"wiener"> = {
  name: { en: "Wiener state filter", zh: "Wiener 状态滤波器" },
  equations: () => [
    "x(t+1) = F x(t) + G w(t)",
    { en: "y(t) = H x(t-\\mathrm{delay}) + v(t)", zh: "y(t) = H x(t-\\text{时延}) + v(t)" },
  ],
  stateSymbol: "x",
  fields: [
    F,
    H,
    Q,
    R,
    optional(G),
    optional(matrix("Q1", fieldWords.processMemory, "noises", "noises", 0)),
    optional(matrix("S", fieldWords.crossCovariance, "noises", "outputs", 0)),
    optional(matrix("S1", fieldWords.laggedCrossCovariance, "noises", "outputs", 0)),
    {
      ...scalar("delay", fieldWords.delay, 0, 0),
      max: CRATE_LIMITS.lag,
      integer: true,
      slider: [0, 10],
      addsStates: true,
    },
    { ...lag, all: true },
    defaultOrPublished,
    gate,
    wrap,
  ],
  blank: {},
  inputSeries: () => null,
  takesTime: () => false,
  measuresDirectly: measuresThroughH,
  options: { covariance: true, innovationCovariance: true, signal: true, forecast: true },
  traces: { w: "not exported", v: "not exported" },
  cost: designCost,
  group: "polynomial",
  learning: null,
  isStateSpace: false,
  hasDesign: true,
  canFit: true,
  rivals: [],
};
