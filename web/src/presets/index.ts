import { FilterlabError } from "../api/error.ts";
import type { Recording } from "../data/recording.ts";
import { fill, type Words } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { PresetBody } from "./build.ts";
import { thermometer } from "./thermometer.ts";

export interface Preset {
  id: string;
  title: Words;
  /** The heading that it is listed under. Presets of one group are adjacent. */
  group: Words;
}

type Bodies = typeof import("./bodies.ts");

const KALMAN = { en: "Kalman and conditional filters", zh: "卡尔曼滤波与条件滤波" };
const POLYNOMIAL = { en: "Wiener filters and deconvolution", zh: "Wiener 滤波与去卷" };
const LEARNING = { en: "Estimators that learn", zh: "会学习的估计器" };
const NONLINEAR = { en: "Nonlinear equations", zh: "非线性方程" };

const OPENING = {
  id: "thermometer",
  title: { en: "A noisy thermometer", zh: "带噪声的温度计" },
  group: KALMAN,
} as const;

const LIST: readonly (Preset & { id: keyof Bodies["BODIES"] })[] = [
  OPENING,
  { id: "cart", title: { en: "A cart, step by step", zh: "一步一步看小车" }, group: KALMAN },
  { id: "pointer", title: { en: "Live: track your pointer", zh: "实时：跟踪你的指针" }, group: KALMAN },
  { id: "target", title: { en: "A target in the plane", zh: "平面内的运动目标" }, group: KALMAN },
  {
    id: "navigation",
    title: { en: "Inertial navigation, 15 states", zh: "惯性导航（15 个状态）" },
    group: KALMAN,
  },
  { id: "actuator", title: { en: "A faulty actuator", zh: "执行机构故障" }, group: KALMAN },
  { id: "shop", title: { en: "A shop’s seasons, and a forecast", zh: "商店的季节性与预报" }, group: KALMAN },
  { id: "nile", title: { en: "The Nile, 1871–1970", zh: "尼罗河，1871–1970" }, group: KALMAN },
  { id: "ride", title: { en: "A GPS ride through a tunnel", zh: "穿过隧道的 GPS 骑行" }, group: KALMAN },
  {
    id: "wiener-paper",
    title: { en: "Wiener filter: the paper’s example", zh: "Wiener 滤波：原文算例" },
    group: POLYNOMIAL,
  },
  {
    id: "delayed-sensor",
    title: { en: "A rolling ship, a delayed sensor", zh: "横摇的船与有时延的传感器" },
    group: POLYNOMIAL,
  },
  {
    id: "deconvolution-paper",
    title: { en: "Deconvolution: the paper’s example", zh: "去卷：原文算例" },
    group: POLYNOMIAL,
  },
  { id: "echo", title: { en: "A blurred, echoing channel", zh: "模糊又有回声的信道" }, group: POLYNOMIAL },
  {
    id: "self-tuning-paper",
    title: { en: "Self-tuning deconvolution: the paper’s example", zh: "自校正去卷：原文算例" },
    group: LEARNING,
  },
  {
    id: "adaptive-paper",
    title: { en: "Drifting parameters: the paper’s example", zh: "时变参数：原文算例" },
    group: LEARNING,
  },
  { id: "pendulum", title: { en: "A pendulum", zh: "单摆" }, group: NONLINEAR },
  { id: "radar", title: { en: "Radar: range and bearing", zh: "雷达：距离与方位" }, group: NONLINEAR },
  {
    id: "imu",
    title: { en: "An IMU whose gyro has a bias", zh: "陀螺有零偏的惯性测量单元" },
    group: NONLINEAR,
  },
  { id: "battery", title: { en: "A battery’s state of charge", zh: "电池的荷电状态" }, group: NONLINEAR },
  {
    id: "epidemic",
    title: { en: "An epidemic with an unknown rate", zh: "传播率未知的疫情" },
    group: NONLINEAR,
  },
  { id: "aircraft", title: { en: "A turning aircraft", zh: "转弯的飞机" }, group: NONLINEAR },
  { id: "growth", title: { en: "The growth model: two peaks", zh: "增长模型：双峰" }, group: NONLINEAR },
];

export const PRESETS: readonly Preset[] = LIST;

const UNKNOWN = {
  en: "There is no built-in scenario “{id}”. Choose from: {ids}.",
  zh: "没有名为“{id}”的内置场景。可选：{ids}。",
};

function assemble({ id, title }: Preset, body: PresetBody): Scenario {
  // Through JSON, so that no two places in a scenario share an array.
  return JSON.parse(JSON.stringify({ version: 1, preset: id, title, ...body }));
}

/** The first step of the first lesson, which asks its own question. Its slider leaves the readings alone. */
export const openingScenario: Scenario = assemble(OPENING, {
  ...thermometer,
  question: undefined,
  source: { ...thermometer.source, world: thermometer.model } as Scenario["source"],
  sliders: thermometer.sliders?.slice(0, 1),
  lesson: { id: "welcome", step: 0, hide: ["error", "innovations", "lag", "forecast"] },
});

export async function loadPreset(id: string): Promise<Scenario> {
  const preset = LIST.find((candidate) => candidate.id === id);
  if (!preset) {
    const ids = LIST.map((candidate) => candidate.id).join(", ");
    throw new FilterlabError("scenario", "unknown", fill(UNKNOWN, { id, ids }));
  }
  return assemble(preset, (await import("./bodies.ts")).BODIES[preset.id]);
}

export async function loadDataset(name: "nile" | "ride"): Promise<Recording> {
  if (name === "ride") return (await import("./ride-record.ts")).rideRecord();
  return (await import("./nile-record.ts")).nileRecord();
}
