import type { SwitchingModel } from "../api/nonlinear-types.ts";
import { type RunSize, recursionCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { measuresThroughH } from "./common/sensors.ts";
import { nonlinear } from "./nonlinear.ts";

type Member = SwitchingModel["models"][number];

function membersOf({ models }: SwitchingModel): Member[] {
  return Array.isArray(models)
    ? models.filter((member) => typeof member === "object" && member !== null)
    : [];
}

function level(Q: number): Member {
  return { kind: "kalman", F: [[1]], H: [[1]], Q: [[Q]], R: [[1]], x0: [0], P0: [[1]] };
}

/** Mixing, and a step that no shortcut speeds up, cost about as much as this many plain steps a model. */
const STEPS_A_MODEL = 10;

function memberCost(size: RunSize, member: Member): number {
  const order = "measure" in member ? member.states?.length : ("A" in member ? member.A : member.F)?.length;
  const own = { ...size, order: (order ?? 1) + (member.R?.length ?? 1) };
  const step =
    "measure" in member
      ? nonlinear.cost({ ...own, lag: 0 }, member)
      : STEPS_A_MODEL * recursionCost({ ...own, lag: 0 });
  return step * (1 + size.lag);
}

export const switching: KindDeclaration<"switching"> = {
  name: { en: "Switching models", zh: "交互式多模型" },
  equations: () => ["\\Pr(m(t) = j \\mid m(t-1) = i) = T_{ij}", "x(t) = f_{m(t)}(x(t-1)) + w"],
  stateSymbol: "x",
  fields: [],
  blank: {
    models: [level(0.01), level(4)],
    transition: [
      [0.95, 0.05],
      [0.1, 0.9],
    ],
    probabilities: [0.5, 0.5],
  },
  inputSeries: (model) =>
    membersOf(model).some((member) => ("measure" in member ? member.inputs?.length : member.B)) ? "u" : null,
  takesTime: (model) =>
    membersOf(model).some((member) => ("measure" in member ? member.rates : "A" in member)),
  measuresDirectly: (model, channel, state) =>
    membersOf(model).every((member) =>
      "measure" in member
        ? nonlinear.measuresDirectly(member, channel, state)
        : measuresThroughH(member, channel, state),
    ),
  options: { covariance: true, innovationCovariance: true, prediction: true, signal: true, forecast: true },
  traces: { probability: "exported" },
  cost: (size, model) => membersOf(model).reduce((sum, member) => sum + memberCost(size, member), 0),
  group: "equations",
  learning: null,
  isStateSpace: false,
  hasDesign: false,
  canFit: true,
  rivals: [],
};
