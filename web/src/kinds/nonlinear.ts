import type { NonlinearModel } from "../api/nonlinear-types.ts";
import { fieldWords } from "../locales/fields.ts";
import type { RunSize } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { type Field, gate, lag, noise, P0, R, scalar, wrap, x0 } from "./common/fields.ts";
import { CRATE_LIMITS } from "./common/limits.ts";
import { kalman } from "./kalman.ts";

const USUAL_PARTICLES = 1000;

const methodFields: Field[] = [
  {
    form: "method",
    path: "method",
    name: fieldWords.method,
    choices: [
      { value: "ukf", label: { en: "Unscented filter", zh: "无迹滤波" } },
      { value: "ekf", label: { en: "Extended filter", zh: "扩展滤波" } },
      { value: "particle", label: { en: "Particle filter", zh: "粒子滤波" } },
    ],
  },
  {
    ...scalar("iterations", { en: "Iterations", zh: "迭代次数" }, 1, 1),
    max: 100,
    integer: true,
    onlyFor: "ekf",
  },
  { ...scalar("alpha", { en: "Spread of the sigma points", zh: "sigma 点的散布" }, 1, 1e-4), onlyFor: "ukf" },
  { ...scalar("beta", { en: "Extra weight on the centre", zh: "中心点的附加权重" }, 2), onlyFor: "ukf" },
  { ...scalar("kappa", { en: "Added to the states", zh: "状态数的附加量" }, 0), onlyFor: "ukf" },
  {
    ...scalar("particles", { en: "Particles", zh: "粒子数" }, USUAL_PARTICLES, 2),
    max: CRATE_LIMITS.particles,
    integer: true,
    onlyFor: "particle",
  },
  {
    ...scalar("seed", { en: "Seed of the particles", zh: "粒子的随机种子" }, 0),
    integer: true,
    onlyFor: "particle",
  },
];

/** Integrating one interval costs about as much as this many steps. */
const STEPS_AN_INTERVAL = 10;

/** A particle smoother's links cost about as much as this many multiplications a particle. */
const LINKING = 600;

function cost({ rows, order, lag }: RunSize, model: NonlinearModel): number {
  const particles = model.method === "particle" ? Number(model.particles ?? USUAL_PARTICLES) : 0;
  const characters = JSON.stringify([model.next, model.rates, model.measure, model.definitions]).length;
  const formulas = characters * (particles + 4 * order) * Number(model.iterations ?? 1);
  const step =
    (2000 + 10 * order ** 3 + 20 * order * particles + formulas) * (model.rates ? STEPS_AN_INTERVAL : 1);
  const isPredictor = typeof model.lag === "number" && model.lag < 0;
  return rows * (isPredictor ? step * (1 + lag) : step + (model.lag ? LINKING + 10 * lag : 0) * particles);
}

export const nonlinear: KindDeclaration<"nonlinear"> = {
  name: { en: "Your own equations", zh: "自定义方程" },
  equations: (model) => [
    model.rates ? "dx = f(x, u, t)\\,dt + d\\beta" : "x(t) = f(x(t-1), u(t), t) + w",
    "y(t) = h(x(t), u(t), t) + v",
  ],
  stateSymbol: "x",
  fields: [
    noise("Q", fieldWords.processNoise, "states"),
    R,
    x0,
    P0,
    ...methodFields,
    { ...lag, all: true },
    gate,
    wrap,
  ],
  blank: { states: ["x"], next: ["x"], measure: ["x"] },
  inputSeries: (model) => (model.inputs?.length ? "u" : null),
  takesTime: (model) => Boolean(model.rates),
  measuresDirectly: ({ measure, states }, channel, state) =>
    typeof measure?.[channel] === "string" && measure[channel].trim() === states?.[state],
  options: kalman.options,
  traces: { effectiveSampleSize: "exported" },
  cost,
  group: "equations",
  learning: null,
  isStateSpace: false,
  hasDesign: false,
  canFit: true,
  rivals: [],
};
