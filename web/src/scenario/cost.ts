import type { Model } from "../api/index.ts";
import type { Recording } from "../data/recording.ts";
import { hasParts, kindOf } from "../kinds/index.ts";
import { roughStates } from "../kinds/structural.ts";
import { fieldsOf, fieldsOfForm, isArrayField } from "./fields.ts";
import { getAt } from "./paths.ts";
import type { Scenario } from "./schema.ts";
import { matricesOf, sizesOf } from "./sizes.ts";

/** The dearest run that is done on the page's thread, in the units of `costOf`. */
export const FRAME_COST = 4e7;

function magnitude(model: Model, path: string): number {
  const value = getAt(model, path);
  return typeof value === "number" ? Math.abs(value) : 0;
}

/** The side of the largest matrix that a step works on. */
export function orderOf(model: Model): number {
  if (hasParts(model)) return roughStates(model);
  const sizes = sizesOf(model);
  const outputs = sizes.get("outputs") ?? 1;
  let order = (sizes.get("states") ?? 0) + outputs + (sizes.get("inputs") ?? 0);
  for (const field of fieldsOf(model).filter(isArrayField)) {
    const matrices = matricesOf(model, field);
    if (field.form === "polynomial") order += (matrices.length - 1) * (matrices[0]?.length ?? 0);
  }
  for (const { addsStates, path } of fieldsOfForm(model, "number")) {
    if (addsStates) order += magnitude(model, path) * outputs;
  }
  return order;
}

function modelCost(model: Model, rows: number): number {
  return kindOf(model).cost({ rows, order: orderOf(model), lag: magnitude(model, "lag") }, model);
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
  const rows = rowsOf(scenario, recording) + (scenario.forecast ?? 0);
  return modelsOf(scenario).reduce((sum, model) => sum + modelCost(model, rows), 0);
}
