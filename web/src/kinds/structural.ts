import type { StructuralModel } from "../api/structural-types.ts";
import { sampledCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { gate, lag, wrap } from "./common/fields.ts";
import { kalman } from "./kalman.ts";

/** What a season has unless it says otherwise. */
const USUAL_WAVES = 6;

/** About how many states the parts have, known before the crate has read them. */
export function roughStates(model: StructuralModel): number {
  const listed = <Item>(list?: readonly Item[]): readonly Item[] => (Array.isArray(list) ? list : []);
  let states = 0;
  for (const own of model.channels ? listed(model.channels) : [model]) {
    const waves = listed(own?.seasons).reduce((sum, season) => sum + (season?.harmonics ?? USUAL_WAVES), 0);
    const lists = [own?.arma?.ar, own?.arma?.ma].flatMap(listed).length + listed(own?.regression).length;
    const others = [own?.level, own?.trend, own?.velocity, own?.acceleration, own?.wander, own?.cycle];
    states += (2 * waves + lists + others.filter(Boolean).length + 1) * (own?.axes ?? (model.track ? 2 : 1));
  }
  return Math.max(1, states) || 1;
}

export const structural: KindDeclaration<"structural"> = {
  name: { en: "Model from parts", zh: "结构模型" },
  equations: () => [
    {
      en: "y(t) = \\mathrm{level}(t) + \\mathrm{seasons}(t) + \\dots + v",
      zh: "y(t) = \\text{水平}(t) + \\text{季节项}(t) + \\dots + v",
    },
  ],
  stateSymbol: "x",
  fields: [{ ...lag, all: true }, gate, wrap],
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
  group: "structural",
  learning: null,
  isStateSpace: false,
  hasDesign: false,
  canFit: true,
  rivals: [],
};
