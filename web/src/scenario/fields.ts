/** Questions about a model's fields, answered from its kind's declaration. */
import type { Model } from "../api/index.ts";
import type { ArrayField, Field, NumberField } from "../kinds/common/fields.ts";
import { kindOf } from "../kinds/index.ts";
import { getAt } from "./paths.ts";

export function fieldsOf(model: Model): readonly Field[] {
  return kindOf(model).fields;
}

export function fieldsOfForm<Form extends Field["form"]>(
  model: Model,
  form: Form,
): (Field & { form: Form })[] {
  return fieldsOf(model).filter((field): field is Field & { form: Form } => field.form === form);
}

export function isArrayField(field: Field): field is ArrayField {
  return "rows" in field;
}

/** The method that will run, where the kind has a choice. */
export function methodOf(model: Model): string | undefined {
  const choices = fieldsOfForm(model, "method")[0]?.choices ?? [];
  return (choices.find(({ value }) => value === getAt(model, "method")) ?? choices[0])?.value;
}

export type Start = "automatic" | "diffuse" | "stated";

export function startOf(model: Model): Start {
  const [x0, P0] = [getAt(model, "x0"), getAt(model, "P0")];
  if (P0 === "diffuse") return "diffuse";
  return x0 === undefined && P0 === undefined ? "automatic" : "stated";
}

/** Whether the model's method, and its sort of start, read the field. */
export function isRead(model: Model, field: Field): boolean {
  if ("ofStart" in field && startOf(model) !== "stated") return false;
  return field.onlyFor === undefined || field.onlyFor === methodOf(model);
}

/** The period of a channel that measures an angle. */
export function periodOf(model: Model, channel: number): number | undefined {
  const period = getAt(model, `wrap.${channel}`);
  return typeof period === "number" ? period : undefined;
}

export function usualValue(model: Model, field: NumberField): number {
  return field.usualFor?.[methodOf(model) ?? ""] ?? field.usual;
}

/** "A" for `signal.A`, and "θ0" for `theta0`. */
export function symbolOf({ path }: Field): string {
  return path.slice(path.lastIndexOf(".") + 1).replace("theta", "θ");
}
