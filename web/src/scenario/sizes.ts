import type { Matrix, Model } from "../api/index.ts";
import type { ArrayField, Size } from "../kinds/common/fields.ts";
import { CRATE_LIMITS } from "../kinds/common/limits.ts";
import { fieldsOf, fieldsOfForm, isArrayField } from "./fields.ts";
import { getAt } from "./paths.ts";

/** The estimators refuse a size above this, so nothing larger is ever built for them. */
export function largestSize(model: Model, size: Size): number {
  const own = fieldsOfForm(model, "number").find((field) => field.size === size)?.max;
  return own ?? (size === "outputs" ? CRATE_LIMITS.channels : CRATE_LIMITS.states);
}

function isVector(value: unknown): value is number[] {
  return Array.isArray(value) && value.length > 0 && value.every((entry) => typeof entry === "number");
}

export function isMatrix(value: unknown): value is Matrix {
  return Array.isArray(value) && value.length > 0 && value.every(isVector);
}

/** A field's value as a list of matrices, a vector being one column. Empty if it is absent or malformed. */
export function matricesOf(model: Model, field: ArrayField): readonly Matrix[] {
  const value = getAt(model, field.path);
  if (field.form === "vector") return isVector(value) ? [value.map((entry) => [entry])] : [];
  if (isMatrix(value)) return [value];
  return Array.isArray(value) && value.every(isMatrix) ? value : [];
}

/** The size that `size` has to equal: without a noise gain G, there are as many noises as states. */
export function tied(model: Model, size: Size): Size {
  return size === "noises" && getAt(model, "G") === undefined ? "states" : size;
}

/** Each size that the model has, read from the first field that shows it. */
export function sizesOf(model: Model): Map<Size, number> {
  const sizes = new Map<Size, number>();
  for (const { size, path } of fieldsOfForm(model, "number")) {
    const count = getAt(model, path);
    if (size && Number.isInteger(count)) sizes.set(size, count as number);
  }
  for (const field of fieldsOf(model).filter(isArrayField)) {
    const [first] = matricesOf(model, field);
    for (const [size, count] of [
      [field.rows, first?.length],
      [field.columns, first?.[0]?.length],
    ] as const) {
      if (size && count && !sizes.has(tied(model, size))) sizes.set(tied(model, size), count);
    }
  }
  return sizes;
}
