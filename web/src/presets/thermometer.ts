import { PROCESS_NOISE, type PresetBody, SENSOR_NOISE, TIME, varianceSlider } from "./build.ts";

/** A random walk seen through a noisy sensor: the scalar Kalman filter. */
export const thermometer: PresetBody = {
  question: {
    en: "Make the sensor noisier. Does the estimate follow the dots more closely, or less?",
    zh: "把观测噪声调大，估计值会把测量点跟得更紧，还是更松？",
  },
  model: { kind: "kalman", F: [[1]], H: [[1]], Q: [[0.05]], R: [[1]], x0: [20], P0: [[4]] },
  source: { kind: "simulation", steps: 120, seed: 10 },
  labels: {
    x: [{ name: { en: "Temperature", zh: "温度" }, unit: "°C" }],
    y: [{ name: { en: "Thermometer", zh: "温度计读数" }, unit: "°C" }],
    time: { name: TIME, unit: "min" },
  },
  sliders: [
    varianceSlider(SENSOR_NOISE, ["model.R.0.0"], 0.01, 100),
    varianceSlider(PROCESS_NOISE, ["model.Q.0.0"], 0.001, 10),
  ],
};
