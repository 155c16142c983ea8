import type { Model } from "../api/index.ts";
import type { Recording } from "../data/recording.ts";
import { fieldsOf, isArrayField } from "./fields.ts";
import { getAt } from "./paths.ts";
import type { Scenario } from "./schema.ts";
import { matricesOf, sizesOf } from "./sizes.ts";

/** The dearest run that is done on the page's thread, in the units of `costOf`. */
export const FRAME_COST = 4e7;
/** What a step costs beyond its arithmetic, in multiplications. */
const STEP_OVERHEAD = 400;
/** A polynomial design costs about as much as this many steps. */
const DESIGN_STEPS = 2000;

function magnitude(model: Model, path: string): number {
  const value = getAt(model, path);
  return typeof value === "number" ? Math.abs(value) : 0;
}

/** The side of the largest matrix that a step works on. */
export function orderOf(model: Model): number {
  const sizes = sizesOf(model);
  const outputs = sizes.get("outputs") ?? 1;
  let order = (sizes.get("states") ?? 0) + outputs + (sizes.get("inputs") ?? 0);
  for (const field of fieldsOf(model).filter(isArrayField)) {
    const matrices = matricesOf(model, field);
    if (field.form === "polynomial") order += (matrices.length - 1) * (matrices[0]?.length ?? 0);
  }
  const learned = magnitude(model, "order") + magnitude(model, "signal.order");
  return order + (magnitude(model, "delay") + learned) * outputs;
}

function modelCost(model: Model, rows: number): number {
  // The learners' work depends on the data, so nothing bounds it ahead.
  if (model.kind === "adaptive" || model.kind === "self-tuning") return Infinity;
  const order = orderOf(model);
  const lag = magnitude(model, "lag");
  const steps = rows + lag + (model.kind === "kalman" || model.kind === "conditional" ? 0 : DESIGN_STEPS);
  return steps * (STEP_OVERHEAD + order ** 3 + lag * (order ** 2 + STEP_OVERHEAD / 10));
}

export function rowsOf({ source }: Scenario, recording?: Recording): number {
  return source.kind === "simulation" ? source.steps : (recording?.y[0]?.length ?? 0);
}

/** The filter's model, those compared with it, and the world if it has its own. */
export function modelsOf({ model, source, compare = [] }: Scenario): Model[] {
  const world = source.kind === "simulation" && source.world ? [source.world] : [];
  return [model, ...compare.map((entry) => entry.model), ...world];
}

/** A rough count of the multiplications in a run, known before any of it is done. */
export function costOf(scenario: Scenario, recording?: Recording): number {
  const rows = rowsOf(scenario, recording);
  return modelsOf(scenario).reduce((sum, model) => sum + modelCost(model, rows), 0);
}
