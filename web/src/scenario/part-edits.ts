/** Edits that add and remove the parts of a structural model. */
import type { StructuralModel } from "../api/index.ts";
import { kindOf } from "../kinds/index.ts";
import { PART_NAMES, type Part, type PartName } from "./part-numbers.ts";
import { getAt, setAt } from "./paths.ts";

/** A new part's step, as a share of the sensor's noise. */
const FIRST_STEP = 0.1;
/** In rows. */
const FIRST_PERIOD = 12;
const FIRST_HALF_LIFE = 10;

/** The parts that a structure can still take. A regression follows the data's inputs instead. */
export function addableParts(model: StructuralModel, prefix: string): PartName[] {
  const has = (name: PartName): boolean => getAt(model, prefix + name) !== undefined;
  const hasSlope = has("trend") || has("velocity");
  const barred: Partial<Record<PartName, boolean>> = {
    [model.track ? "trend" : "velocity"]: true,
    [model.track ? "velocity" : "trend"]: hasSlope,
    acceleration: !hasSlope,
    arma: kindOf(model).takesTime(model),
    regression: true,
  };
  return PART_NAMES.filter((name) => !barred[name] && (name === "seasons" || !has(name)));
}

/** `interval` is the length of a row in the model's unit of time, and 1 if it counts rows. */
export function withPart(
  model: StructuralModel,
  prefix: string,
  name: PartName,
  interval: number,
): StructuralModel {
  const rounded = (value: number): number => Number(value.toPrecision(2));
  const noise = Number(getAt(model, `${prefix}noise.sd`)) || 1;
  const step = (order: number): number =>
    rounded((noise * FIRST_STEP ** (order + 1)) / interval ** (order + 0.5));
  const [sd, period, halfLife] = [
    step(0),
    rounded(FIRST_PERIOD * interval),
    rounded(FIRST_HALF_LIFE * interval),
  ];
  const part = {
    level: { sd },
    trend: { sd: step(1) },
    velocity: { sd: step(1) },
    acceleration: { sd: step(2) },
    seasons: [...listAt(model, `${prefix}seasons`), { period, harmonics: 2 }],
    cycle: { period, halfLife, sd },
    wander: { halfLife, sd },
    arma: { ar: [0.5], ma: [0], sd },
    regression: [{}],
    noise: { sd: noise },
  }[name];
  return withoutBlend(setAt(model, prefix + name, part), prefix);
}

function listAt(model: StructuralModel, path: string): unknown[] {
  const list = getAt(model, path);
  return Array.isArray(list) ? list : [];
}

export function withoutPart(model: StructuralModel, prefix: string, { name, path }: Part): StructuralModel {
  const others = listAt(model, prefix + name).filter((_, index) => `${prefix}${name}.${index}` !== path);
  return withoutBlend(setAt(model, prefix + name, others.length > 0 ? others : undefined), prefix);
}

/** The forecast comes from the structure's own parts alone. */
export function withoutBlend(model: StructuralModel, prefix: string): StructuralModel {
  return setAt(model, `${prefix}blend`, undefined);
}
