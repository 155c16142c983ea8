import type { Matrix, Model } from "../api/index.ts";
import { type ArrayField, fieldsOf, isArrayField, type Size } from "./fields.ts";
import { getAt, setAt } from "./paths.ts";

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

/** The inverse of `matricesOf`. */
export function withMatrices(model: Model, field: ArrayField, matrices: readonly Matrix[]): Model {
  if (field.form === "vector") return setAt(model, field.path, matrices[0]?.flat());
  const isList = field.form === "polynomial" || matrices.length > 1;
  return setAt(model, field.path, isList ? matrices : matrices[0]);
}

/** Without a noise gain, there is one noise a state. */
function tied(model: Model, size: Size): Size {
  return size === "noises" && getAt(model, "G") === undefined ? "states" : size;
}

/** Each size that the model has, read from the first field that shows it. */
export function sizesOf(model: Model): Map<Size, number> {
  const sizes = new Map<Size, number>();
  if (model.kind === "adaptive" && Number.isInteger(model.order)) sizes.set("order", model.order);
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

/** `from`, cut or padded, with `diagonal` in the new places of the diagonal. */
export function padded(from: Matrix, rows: number, columns: number, diagonal = 0): Matrix {
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => from[i]?.[j] ?? (i === j ? diagonal : 0)),
  );
}

function fitted(model: Model, field: ArrayField, from: Matrix, sizes: Map<Size, number>, power = 0): Matrix {
  const count = (size?: Size): number =>
    size === "augmented" ? count("order") + 1 : ((size && sizes.get(tied(model, size))) ?? 1);
  const diagonal = field.form === "polynomial" && power > 0 ? 0 : field.diagonal;
  return padded(from, count(field.rows), count(field.columns), diagonal);
}

function fitAll(model: Model, sizes: Map<Size, number>): Model {
  let result = model;
  for (const field of fieldsOf(model).filter(isArrayField)) {
    const matrices = matricesOf(model, field).map((from, power) => fitted(model, field, from, sizes, power));
    if (matrices.length > 0) result = withMatrices(result, field, matrices);
  }
  return result;
}

/** The model with new sizes, and every field cut or padded to agree with them. */
export function resized(model: Model, changes: Partial<Record<Size, number>>): Model {
  const sizes = sizesOf(model);
  for (const [size, count] of Object.entries(changes)) sizes.set(tied(model, size as Size), count);
  return fitAll(model, sizes);
}

/** The model with an optional field added, or a malformed one started afresh. */
export function withField(model: Model, field: ArrayField): Model {
  const sizes = sizesOf(model);
  sizes.set("noises", sizes.get(tied(model, "noises")) ?? 1);
  return withMatrices(model, field, [fitted(model, field, [], sizes)]);
}

export function withoutField(model: Model, field: ArrayField): Model {
  return fitAll(setAt(model, field.path, undefined), sizesOf(model));
}
