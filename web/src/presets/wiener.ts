import type { WienerModel } from "../api/index.ts";
import { lagSlider, type PresetBody, SENSOR_NOISE, TIME, varianceSlider } from "./build.ts";

const DELAY = { en: "Sensor delay", zh: "观测时延" };

/** Equations (21) and (22) of Deng and Zhang. */
export const wienerPaper: PresetBody = {
  question: {
    en: "One design gives predictor, filter and smoother. Move the lag: what changes in the equations, and what stays?",
    zh: "同一套设计给出预报器、滤波器和平滑器。拖动滞后：方程里什么变了，什么没变？",
  },
  credit: {
    en: "The example of Deng Zili and Zhang Mingbo, “Unified and universal Wiener state filters”.",
    zh: "算例出自邓自立、张明波《统一的和通用的 Wiener 状态滤波器》。",
  },
  model: {
    kind: "wiener",
    F: [
      [0.65, 0],
      [0.6, 0],
    ],
    G: [[1], [0.1]],
    H: [[0.2, 1]],
    Q: [[1.088]],
    Q1: [[0.48]],
    R: [[1.4]],
    S: [[0.24]],
    S1: [[0.4]],
    delay: 0,
    lag: 0,
  },
  source: { kind: "simulation", steps: 100, seed: 8 },
  labels: {
    x: [{ name: { en: "State x₁", zh: "状态 x₁" } }, { name: { en: "State x₂", zh: "状态 x₂" } }],
    y: [{ name: { en: "Measurement y", zh: "测量值 y" } }],
  },
  sliders: [
    lagSlider(-5, 8),
    { paths: ["model.delay"], label: DELAY, min: 0, max: 8, scale: "integer" },
    // Below 0.2, the part of the sensor noise that it shares with w, the moments describe no process.
    varianceSlider(SENSOR_NOISE, ["model.R.0.0"], 0.25, 100),
  ],
  view: { open: ["design"] },
};

/** A lightly damped roll with a period of about 30 samples. */
const roll: WienerModel = {
  kind: "wiener",
  F: [
    [0.98, 0.25],
    [-0.17, 0.96],
  ],
  G: [[0], [1]],
  H: [[1, 0]],
  Q: [[0.2]],
  R: [[1]],
  delay: 0,
  lag: 0,
};

export const delayedSensor: PresetBody = {
  question: {
    en: "Every reading arrives a second late. How can the estimate peak before the readings do?",
    zh: "每个读数都迟到一秒。估计值为什么能比读数先到达峰值？",
  },
  model: { ...roll, delay: 4 },
  source: { kind: "simulation", steps: 120, seed: 8 },
  compare: [{ label: { en: "Ignoring the delay", zh: "不计观测时延" }, model: roll }],
  labels: {
    x: [
      { name: { en: "Roll angle", zh: "横摇角" }, unit: "°" },
      { name: { en: "Roll rate", zh: "横摇角速度" }, unit: "°/s" },
    ],
    y: [{ name: { en: "Late reading", zh: "迟到的读数" }, unit: "°" }],
    time: { name: TIME, unit: "s", step: 0.25 },
  },
  sliders: [
    { paths: ["model.delay"], label: DELAY, min: 0, max: 15, scale: "integer" },
    lagSlider(-10, 15, ["model.lag", "compare.0.model.lag"]),
    varianceSlider(SENSOR_NOISE, ["model.R.0.0", "compare.0.model.R.0.0"], 0.01, 100),
  ],
};
