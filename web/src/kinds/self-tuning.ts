import { fieldWords } from "../locales/fields.ts";
import { unboundedCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { defaultOrPublished, gate, hidden, lag, published, scalar } from "./common/fields.ts";
import { CRATE_LIMITS } from "./common/limits.ts";
import { measuresOwnSignal } from "./common/sensors.ts";
import { armaEquations, channelFields, channelNoise, signalFields } from "./deconvolution.ts";

export const selfTuning: KindDeclaration<"self-tuning"> = {
  name: { en: "Self-tuning deconvolution", zh: "自校正去卷" },
  equations: () => armaEquations,
  stateSymbol: "s",
  fields: [
    {
      ...scalar("signal.order", fieldWords.signalOrder, 1, 1),
      max: CRATE_LIMITS.selfTuningOrder,
      integer: true,
      addsStates: true,
    },
    ...channelFields,
    { ...lag, lowest: 0 },
    defaultOrPublished,
    { ...gate, onlyFor: "default" },
    published({ form: "flag", path: "guard", name: fieldWords.guard, besideSliders: true }),
    ...[...signalFields, channelNoise].map(hidden),
  ],
  blank: { signal: { order: 1 } },
  inputSeries: () => null,
  takesTime: () => false,
  measuresDirectly: measuresOwnSignal,
  options: { signal: true, forecast: true },
  traces: {
    theta: "exported",
    mean: "exported",
    w: "exported",
    v: "exported",
    D: "exported",
    processVariance: "not exported",
    sensorVariance: "not exported",
    signalA: "not exported",
  },
  cost: unboundedCost,
  group: "learning",
  learning: { firstCoefficient: 1 },
  isStateSpace: false,
  hasDesign: false,
  canFit: false,
  rivals: [],
};
