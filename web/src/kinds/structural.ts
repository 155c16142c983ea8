import { sampledCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { lag } from "./common/fields.ts";
import { kalman } from "./kalman.ts";

export const structural: KindDeclaration<"structural"> = {
  name: { en: "Model from parts", zh: "结构模型" },
  equations: () => ["y(t) = \\mathrm{level}(t) + \\mathrm{seasons}(t) + \\dots + v"],
  stateSymbol: "x",
  fields: [{ ...lag, all: true }],
  blank: { level: { sd: 1 }, noise: { sd: 1 } },
  inputSeries: (model) =>
    [model, model.channels].flat().some((own) => own?.regression?.length) ? "u" : null,
  takesTime: (model) => model.continuous ?? model.timeUnit !== undefined,
  measuresDirectly: () => false,
  options: kalman.options,
  traces: {
    parts: "exported",
    partsVariance: "exported",
    speed: "exported",
    speedVariance: "exported",
    heading: "exported",
    headingVariance: "exported",
  },
  cost: sampledCost,
  module: "linear",
  learning: null,
  isStateSpace: false,
  hasDesign: false,
  canFit: true,
  rivals: [],
};
