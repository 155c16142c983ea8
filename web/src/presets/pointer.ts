import { diagonal, diagonalPaths, type PresetBody, SENSOR_NOISE, varianceSlider } from "./build.ts";
import { target } from "./target.ts";

/** The target's model, in pixels and ticks of the pad's clock. */
export const pointer: PresetBody = {
  question: {
    en: "The filter sees only the dots. Can you shake it off with a sharp turn? What does Q change?",
    zh: "滤波器只看得到那些测量点。你能用急转弯甩掉它吗？改变 Q 会怎样？",
  },
  model: {
    ...target.model,
    Q: diagonal([2, 2]),
    R: diagonal([400, 400]),
    x0: [0, 0, 0, 0],
    P0: diagonal([250_000, 250_000, 100, 100]),
  } as PresetBody["model"],
  source: { kind: "simulation", steps: 60, seed: 8 },
  labels: {
    x: [
      { name: { en: "Across", zh: "横向位置" }, unit: "px" },
      { name: { en: "Up", zh: "纵向位置" }, unit: "px" },
      { name: { en: "Velocity across", zh: "横向速度" }, unit: { en: "px/step", zh: "px/步" } },
      { name: { en: "Velocity up", zh: "纵向速度" }, unit: { en: "px/step", zh: "px/步" } },
    ],
    y: [
      { name: { en: "Measured across", zh: "横向测量值" }, unit: "px" },
      { name: { en: "Measured up", zh: "纵向测量值" }, unit: "px" },
    ],
  },
  sliders: [
    varianceSlider(SENSOR_NOISE, diagonalPaths("model.R", [0, 1]), 1, 10000),
    varianceSlider(
      { en: "Expected swerving Q", zh: "预计的机动强度 Q" },
      diagonalPaths("model.Q", [0, 1]),
      0.001,
      1000,
    ),
  ],
  view: { pointer: true },
};
