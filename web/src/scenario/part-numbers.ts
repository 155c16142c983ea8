/** The parts of a structural model and their numbers, by name. The model may be malformed. */
import type { StructuralModel } from "../api/index.ts";
import { partWords as words } from "../locales/parts.ts";
import { fill, type Words } from "../locales/words.ts";
import { getAt } from "./paths.ts";
import type { SliderSpec } from "./sliders.ts";

export const PART_NAMES = [
  "level",
  "trend",
  "velocity",
  "acceleration",
  "seasons",
  "cycle",
  "wander",
  "arma",
  "regression",
  "noise",
] as const;
export type PartName = (typeof PART_NAMES)[number];

const NUMBER_NAMES = ["period", "harmonics", "sd", "scale", "damping", "halfLife", "ar", "ma"] as const;
/** A slider reaches this factor either side of where it starts. */
const REACH = 100;
/** No more entries of one list are shown, however many a link holds. */
const MOST_LISTED = 32;

export interface PartNumber {
  name: (typeof NUMBER_NAMES)[number];
  /** From the model, with dots. */
  path: string;
  label: Words;
  value: number;
}

export interface Part {
  name: PartName;
  path: string;
  label: Words;
  numbers: PartNumber[];
}

/** What stands at a path: nothing, one thing, or each entry of a list. */
function entriesAt(model: StructuralModel, path: string, name: Words): { path: string; label: Words }[] {
  const value = getAt(model, path);
  if (!Array.isArray(value)) return value === undefined ? [] : [{ path, label: name }];
  return value.slice(0, MOST_LISTED).map((_, index) => ({
    path: `${path}.${index}`,
    label: value.length > 1 ? fill(words.numbered, { name, number: index + 1 }) : name,
  }));
}

/** What goes before a part's name in its path, for each structure of the model. */
export function structurePrefixes({ channels }: StructuralModel): string[] {
  return Array.isArray(channels) ? channels.slice(0, MOST_LISTED).map((_, at) => `channels.${at}.`) : [""];
}

/** The first channel of `y` that a structure describes. */
export function firstChannel({ channels = [] }: StructuralModel, structure: number): number {
  return channels.slice(0, structure).reduce((sum, own) => sum + (own?.axes ?? 1), 0);
}

/** The prefix of the structure that describes a channel of `y`. */
export function prefixFor(model: StructuralModel, channel: number): string {
  return structurePrefixes(model).findLast((_, at) => firstChannel(model, at) <= channel) ?? "";
}

function numbersOf(model: StructuralModel, part: PartName, path: string): PartNumber[] {
  return NUMBER_NAMES.flatMap((name) => {
    const label = part === "noise" && name === "sd" ? words.noiseSd : words[name];
    const entries = entriesAt(model, `${path}.${name}`, label);
    // A step that is left out is 0, and may be raised.
    if (name === "sd" && entries.length === 0) return [{ name, path: `${path}.sd`, label, value: 0 }];
    return entries.flatMap((entry): PartNumber[] => {
      const value = getAt(model, entry.path);
      return typeof value === "number" ? [{ name, ...entry, value }] : [];
    });
  });
}

export function partsAt(model: StructuralModel, prefix: string): Part[] {
  return PART_NAMES.flatMap((name) =>
    entriesAt(model, prefix + name, words[name]).map((entry) => ({
      name,
      ...entry,
      numbers: numbersOf(model, name, entry.path),
    })),
  );
}

/** The ends of a number's slider. One that stands at 0 takes its scale from the sensor's `noise`. */
export function rangeOf({ name, value }: PartNumber, noise: number): Omit<SliderSpec, "paths" | "label"> {
  if (name === "harmonics") return { min: 1, max: Math.max(12, value), scale: "integer" };
  if (name === "damping") return { min: 0.005, max: 1, scale: "linear" };
  if (name === "ar" || name === "ma") {
    const end = Math.max(1, Math.ceil(Math.abs(value)));
    return { min: -end, max: end, scale: "linear" };
  }
  if (name === "period") return { min: value * 0.5, max: value * 1.5, scale: "linear" };
  const decade = 10 ** Math.round(Math.log10(value > 0 ? value : noise / REACH || 1));
  return { min: decade / REACH, max: decade * REACH, scale: "log" };
}

/** The name by which `fit` knows a number: `seasons[0].sd` for `seasons.0.sd`. */
export function fitName({ path }: PartNumber): string {
  return path.replace(/\.(\d+)/g, "[$1]");
}
