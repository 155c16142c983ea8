import { lagSlider, type PresetBody, varianceSlider } from "./build.ts";

const model = {
  kind: "structural",
  level: { sd: 4, start: 500 },
  trend: { sd: 0.05, start: 3 },
  seasons: [{ period: 12, harmonics: 2, sd: 0.5, size: [50, 25] }],
  noise: { sd: 15 },
  lag: 0,
} as const;

const wave = (number: number) => [
  { name: { en: `Season, wave ${number}`, zh: `季节项，第 ${number} 谐波` } },
  { name: { en: `Season, wave ${number}, a quarter turn on`, zh: `季节项，第 ${number} 谐波的正交分量` } },
];

/** Ten years of monthly sales as a level, a slope and a yearly pattern, carried on for two more. */
export const shop: PresetBody = {
  question: {
    en: "Sales rise and fall every year. Is the shop growing underneath, and what will it sell in two years?",
    zh: "销量每年都有起落。除去季节因素，这家店在增长吗？两年后能卖多少？",
  },
  model,
  source: { kind: "simulation", steps: 120, seed: 1, world: model },
  forecast: 24,
  labels: {
    x: [{ name: { en: "Level", zh: "水平" } }, { name: { en: "Slope", zh: "斜率" } }, ...wave(1), ...wave(2)],
    y: [{ name: { en: "Sales", zh: "销量" } }],
    time: { name: { en: "Month", zh: "月" } },
  },
  sliders: [
    varianceSlider({ en: "Level: random step", zh: "水平：随机步长" }, ["model.level.sd"], 0.1, 100),
    varianceSlider({ en: "Season: random step", zh: "季节项：随机步长" }, ["model.seasons.0.sd"], 0.01, 100),
    varianceSlider(
      { en: "Sensor noise: standard deviation", zh: "观测噪声：标准差" },
      ["model.noise.sd"],
      1,
      300,
    ),
    lagSlider(-12, 24),
  ],
  view: { parts: true },
};
