import { type PresetBody, TIME, varianceSlider } from "./build.ts";

const tank = { F: [[0.9]], B: [[1]], H: [[1]], Q: [[0.01]], R: [[0.5]], x0: [0], P0: [[1]] };

/** A leaky tank whose pump loses most of its strength, while its reported flow stays the same. */
export const actuator: PresetBody = {
  question: {
    en: "The pump weakens at 80 s, and its report does not say so. Which filter notices?",
    zh: "水泵在 80 s 时出力下降，上报的流量却照旧。哪个滤波器察觉到了？",
  },
  model: { kind: "conditional", ...tank, M: [[1]], Ru: [[0.25]] },
  source: {
    kind: "simulation",
    steps: 200,
    seed: 1,
    world: { kind: "conditional", ...tank, M: [[1]], Ru: [[0.01]] },
    faults: { from: 80, actuatorGain: 0.3 },
  },
  compare: [
    {
      label: { en: "Kalman, trusting the input", zh: "轻信输入的卡尔曼滤波" },
      model: { kind: "kalman", ...tank },
    },
  ],
  labels: {
    x: [{ name: { en: "Water level", zh: "水位" }, unit: "cm" }],
    y: [{ name: { en: "Level gauge", zh: "水位计读数" }, unit: "cm" }],
    input: [{ name: { en: "Pump flow", zh: "水泵流量" }, unit: "cm/s" }],
    time: { name: TIME, unit: "s" },
  },
  sliders: [
    varianceSlider(
      { en: "Doubt about the input, Ru", zh: "输入的不确知程度 Ru" },
      ["model.Ru.0.0"],
      0.0001,
      10,
    ),
    {
      paths: ["source.faults.actuatorGain"],
      label: { en: "Pump strength after the fault", zh: "故障后的水泵出力" },
      min: 0,
      max: 1,
    },
  ],
};
