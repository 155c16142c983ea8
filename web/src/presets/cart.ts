import { diagonal, PROCESS_NOISE, type PresetBody, SENSOR_NOISE, TIME, varianceSlider } from "./build.ts";

/** Position and velocity on a track, of which only the position is measured. */
export const cart: PresetBody = {
  question: {
    en: "Only the position is measured. Step through a row: how does the filter learn the velocity?",
    zh: "传感器只测位置。一步一步看：滤波器是怎样得知速度的？",
  },
  model: {
    kind: "kalman",
    F: [
      [1, 1],
      [0, 1],
    ],
    G: [[0.5], [1]],
    H: [[1, 0]],
    Q: [[0.1]],
    R: [[1]],
    x0: [0, 1],
    P0: diagonal([1, 4]),
  },
  source: { kind: "simulation", steps: 40, seed: 3 },
  labels: {
    x: [
      { name: { en: "Position", zh: "位置" }, unit: "m" },
      { name: { en: "Velocity", zh: "速度" }, unit: "m/s" },
    ],
    y: [{ name: { en: "Measured position", zh: "位置测量值" }, unit: "m" }],
    time: { name: TIME, unit: "s" },
  },
  sliders: [
    varianceSlider(SENSOR_NOISE, ["model.R.0.0"], 0.01, 100),
    varianceSlider(PROCESS_NOISE, ["model.Q.0.0"], 0.001, 10),
  ],
  view: { picture: [0, 1], step: { row: 0, phase: "predict" } },
};
