import type { Recording } from "../lab/types.ts";
import type { Words } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import { thermometer } from "./thermometer.ts";

export interface Preset {
  id: string;
  title: Words;
  /** The heading that it is listed under. Presets of one group are adjacent. */
  group: Words;
}

const KALMAN = { en: "Kalman and conditional filters", zh: "卡尔曼滤波与条件滤波" };

export const PRESETS: readonly Preset[] = [
  { id: "thermometer", title: { en: "A noisy thermometer", zh: "带噪声的温度计" }, group: KALMAN },
];

/** The first step of the first lesson. */
export const openingScenario: Scenario = { ...thermometer, lesson: { id: "scalar", step: 0 } };

export async function loadPreset(id: string): Promise<Scenario> {
  if (id !== "thermometer") throw new Error(`There is no scenario "${id}".`);
  return structuredClone(thermometer);
}

export async function loadDataset(_name: "nile"): Promise<Recording> {
  return (await import("./nile-record.ts")).nileRecord();
}
