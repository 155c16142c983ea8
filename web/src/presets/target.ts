import { diagonal, diagonalPaths, type PresetBody, TIME, varianceSlider } from "./build.ts";

/** Nearly constant velocity in the plane, pushed by a random acceleration held for each second. */
export const target: PresetBody = {
  question: {
    en: "Only the position is measured. Why do the error ellipses shrink, and then stop shrinking?",
    zh: "传感器只测位置。误差椭圆为什么先是缩小，后来又不再缩小？",
  },
  model: {
    kind: "kalman",
    F: [
      [1, 0, 1, 0],
      [0, 1, 0, 1],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ],
    G: [
      [0.5, 0],
      [0, 0.5],
      [1, 0],
      [0, 1],
    ],
    H: [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
    ],
    Q: diagonal([1, 1]),
    R: diagonal([400, 100]),
    x0: [0, 0, 8, 0],
    P0: diagonal([900, 900, 25, 25]),
  },
  source: { kind: "simulation", steps: 60, seed: 8 },
  labels: {
    x: [
      { name: { en: "East", zh: "东向位置" }, unit: "m" },
      { name: { en: "North", zh: "北向位置" }, unit: "m" },
      { name: { en: "East velocity", zh: "东向速度" }, unit: "m/s" },
      { name: { en: "North velocity", zh: "北向速度" }, unit: "m/s" },
    ],
    y: [
      { name: { en: "Measured east", zh: "东向测量值" }, unit: "m" },
      { name: { en: "Measured north", zh: "北向测量值" }, unit: "m" },
    ],
    time: { name: TIME, unit: "s" },
  },
  sliders: [
    varianceSlider({ en: "Sensor noise, east", zh: "东向观测噪声" }, ["model.R.0.0"], 1, 10000),
    varianceSlider({ en: "Sensor noise, north", zh: "北向观测噪声" }, ["model.R.1.1"], 1, 10000),
    varianceSlider({ en: "Manoeuvring Q", zh: "机动强度 Q" }, diagonalPaths("model.Q", [0, 1]), 0.001, 100),
  ],
  view: { plane: [0, 1] },
};
