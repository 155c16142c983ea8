import { lagSlider, PROCESS_NOISE, type PresetBody, SENSOR_NOISE, varianceSlider } from "./build.ts";

const flow = { name: { en: "Yearly flow", zh: "年径流量" }, unit: "10⁸ m³" };

/** The local level model, at the variances that make this record most likely. */
export const nile: PresetBody = {
  question: {
    en: "The flow dropped around 1899. How many years does the filter need to believe it?",
    zh: "径流量在 1899 年前后骤降。滤波器要过几年才肯相信？",
  },
  credit: {
    en: "Data: the Nile at Aswan, 1871–1970. G. W. Cobb, “The problem of the Nile”, Biometrika 65 (1978). Public domain.",
    zh: "数据：尼罗河阿斯旺站，1871–1970 年。G. W. Cobb，“The problem of the Nile”，Biometrika 65（1978）。属公有领域。",
  },
  model: { kind: "kalman", F: [[1]], H: [[1]], Q: [[1469]], R: [[15099]], x0: [0], P0: [[1e7]], lag: 0 },
  source: { kind: "dataset", name: "nile" },
  labels: {
    x: [{ ...flow, name: { en: "Underlying flow", zh: "径流水平" } }],
    y: [flow],
    time: { name: { en: "Year", zh: "年份" } },
  },
  sliders: [
    varianceSlider(PROCESS_NOISE, ["model.Q.0.0"], 1, 1e6),
    varianceSlider(SENSOR_NOISE, ["model.R.0.0"], 1, 1e6),
    lagSlider(-10, 20),
  ],
};
