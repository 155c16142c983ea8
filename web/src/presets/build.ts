import type { Matrix, Polynomial } from "../api/index.ts";
import type { Words } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";

/** A scenario without the fields that the list of presets supplies. */
export type PresetBody = Omit<Scenario, "version" | "preset" | "title">;

type Slider = NonNullable<Scenario["sliders"]>[number];

export const SENSOR_NOISE = { en: "Sensor noise R", zh: "观测噪声 R" };
export const PROCESS_NOISE = { en: "Process noise Q", zh: "系统噪声 Q" };
export const TIME = { en: "Time", zh: "时间" };

export function diagonal(entries: readonly number[]): Matrix {
  return entries.map((entry, row) => entries.map((_, column) => (row === column ? entry : 0)));
}

/** A polynomial of one channel, from the power q⁰ on. */
export function scalarPolynomial(coefficients: readonly number[]): Polynomial {
  return coefficients.map((coefficient) => [[coefficient]]);
}

/** The paths of some diagonal entries of a matrix. */
export function diagonalPaths(matrix: string, indices: readonly number[]): string[] {
  return indices.map((index) => `${matrix}.${index}.${index}`);
}

export function varianceSlider(label: Words, paths: string[], min: number, max: number): Slider {
  return { paths, label, min, max, scale: "log" };
}

export function lagSlider(min: number, max: number, paths = ["model.lag"]): Slider {
  return { paths, label: { en: "Lag N", zh: "滞后 N" }, min, max, scale: "integer" };
}
