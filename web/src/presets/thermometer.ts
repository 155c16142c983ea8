import type { Scenario } from "../scenario/schema.ts";

/** A random walk seen through a noisy sensor: the scalar Kalman filter. */
export const thermometer: Scenario = {
  version: 1,
  preset: "thermometer",
  title: { en: "A noisy thermometer", zh: "带噪声的温度计" },
  question: {
    en: "Make the sensor noisier. Does the estimate follow the dots more closely, or less?",
    zh: "把传感器噪声调大：估计值会更紧地跟随测量点，还是更松？",
  },
  model: { kind: "kalman", F: [[1]], H: [[1]], Q: [[0.05]], R: [[1]], x0: [20], P0: [[4]] },
  source: { kind: "simulation", steps: 120, seed: 1 },
  labels: {
    x: [{ name: { en: "Temperature", zh: "温度" }, unit: "°C" }],
    y: [{ name: { en: "Thermometer", zh: "温度计读数" }, unit: "°C" }],
    time: { name: { en: "Time", zh: "时间" }, unit: "min" },
  },
  sliders: [
    {
      paths: ["model.R.0.0"],
      label: { en: "Sensor noise R", zh: "观测噪声 R" },
      min: 0.01,
      max: 100,
      scale: "log",
    },
    {
      paths: ["model.Q.0.0"],
      label: { en: "Process noise Q", zh: "系统噪声 Q" },
      min: 0.001,
      max: 10,
      scale: "log",
    },
  ],
};
