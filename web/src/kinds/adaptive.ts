import { fieldWords } from "../locales/fields.ts";
import { unboundedCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import {
  defaultOrPublished,
  gate,
  hidden,
  optional,
  prior,
  published,
  scalar,
  vector,
} from "./common/fields.ts";
import { CRATE_LIMITS } from "./common/limits.ts";
import { measuresOwnSignal } from "./common/sensors.ts";

export const adaptive: KindDeclaration<"adaptive"> = {
  name: { en: "Adaptive parameter filter", zh: "时变参数自适应滤波" },
  equations: () => ["x(t+1) = \\textstyle\\sum_i a_i(t)\\,x(t-i) + w", "y(t) = x(t) + v"],
  stateSymbol: "x",
  fields: [
    {
      ...scalar("order", fieldWords.order, 2, 1),
      max: CRATE_LIMITS.adaptiveOrder,
      integer: true,
      size: "order",
      addsStates: true,
    },
    {
      ...scalar("forgetting", fieldWords.forgetting, 0.998, 0),
      max: 1,
      usualFor: { published: 0.985 },
      slider: [0.9, 0.999],
    },
    defaultOrPublished,
    optional(vector("theta0", fieldWords.firstCoefficients, "order")),
    { ...gate, onlyFor: "default" },
    published({ form: "flag", path: "guard", name: fieldWords.guard, besideSliders: true }),
    published(scalar("Q0", fieldWords.firstProcessNoise, 0.05, 0)),
    published(scalar("R0", fieldWords.firstSensorNoise, 0.05, 0)),
    published(scalar("q0", fieldWords.firstProcessMean, 0)),
    published(scalar("pastVariance", fieldWords.pastVariance, 1, 0)),
    published(vector("x0", fieldWords.initialState, "order")),
    published(prior("P0", fieldWords.initialCovariance, "augmented", 10)),
    published(prior("S0", fieldWords.firstDrift, "order", 0.05)),
    hidden(scalar("Q", fieldWords.processNoise, 0.0064, 0)),
    hidden(scalar("R", fieldWords.sensorNoise, 0.0049, 0)),
    hidden({ form: "flag", path: "bounded", name: fieldWords.bounded }),
    hidden(optional(vector("theta", fieldWords.firstCoefficients, "order"))),
    hidden(optional(vector("S", fieldWords.drift, "order"))),
  ],
  blank: { order: 2 },
  inputSeries: () => null,
  takesTime: () => false,
  measuresDirectly: measuresOwnSignal,
  options: { signal: true, forecast: true },
  traces: {
    theta: "exported",
    mean: "exported",
    thetaVariance: "not exported",
    processVariance: "not exported",
    sensorVariance: "not exported",
    driftVariance: "not exported",
    processMean: "not exported",
  },
  cost: unboundedCost,
  group: "learning",
  learning: { firstCoefficient: 0 },
  isStateSpace: false,
  hasDesign: false,
  canFit: false,
  rivals: [],
};
