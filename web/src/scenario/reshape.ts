/** Edits that change a model's shape, and keep its fields in agreement. */

import type { Matrix, Model } from "../api/index.ts";
import type { ArrayField, Field, Size } from "../kinds/common/fields.ts";
import { kindOf } from "../kinds/index.ts";
import { fieldsOf, fieldsOfForm, isArrayField, periodOf, type Start } from "./fields.ts";
import { getAt, setAt } from "./paths.ts";
import { isMatrix, largestSize, matricesOf, sizesOf, tied } from "./sizes.ts";

type Sizes = Map<Size, number>;

/** The inverse of `matricesOf`. */
export function withMatrices(model: Model, field: ArrayField, matrices: readonly Matrix[]): Model {
  if (field.form === "vector") return setAt(model, field.path, matrices[0]?.flat());
  const isList = field.form === "polynomial" || matrices.length > 1;
  return setAt(model, field.path, isList ? matrices : matrices[0]);
}

/** `from`, cut or padded, with `diagonal` in the new places of the diagonal. */
export function padded(from: Matrix, rows: number, columns: number, diagonal = 0): Matrix {
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => from[i]?.[j] ?? (i === j ? diagonal : 0)),
  );
}

/** The count of a size, brought within what the estimators accept. A vector has no size for its one column. */
function countOf(model: Model, sizes: Sizes, size?: Size): number {
  if (size === undefined) return 1;
  if (size === "augmented") return countOf(model, sizes, "order") + 1;
  return Math.max(1, Math.min(largestSize(model, size), sizes.get(tied(model, size)) ?? 1));
}

function fitted(model: Model, field: ArrayField, matrices: readonly Matrix[], sizes: Sizes): Model {
  const fit = (from: Matrix, power: number): Matrix =>
    padded(
      from,
      countOf(model, sizes, field.rows),
      countOf(model, sizes, field.columns),
      field.form === "polynomial" && power > 0 ? 0 : field.diagonal,
    );
  return withMatrices(model, field, matrices.map(fit));
}

function fitAll(model: Model, sizes: Sizes): Model {
  let result = model;
  for (const field of fieldsOf(model).filter(isArrayField)) {
    const matrices = matricesOf(model, field);
    if (matrices.length > 0) result = fitted(result, field, matrices, sizes);
  }
  for (const { size, path } of fieldsOfForm(model, "number")) {
    if (size && sizes.has(size)) result = setAt(result, path, countOf(model, sizes, size));
  }
  if (Array.isArray(getAt(model, "wrap"))) {
    const length = countOf(model, sizes, "outputs");
    result = setAt(
      result,
      "wrap",
      Array.from({ length }, (_, channel) => periodOf(model, channel) ?? null),
    );
  }
  return result;
}

/** The model with new sizes, and every field cut or padded to agree with them. */
export function resized(model: Model, changes: Partial<Record<Size, number>>): Model {
  const sizes = sizesOf(model);
  for (const [size, count] of Object.entries(changes)) sizes.set(tied(model, size as Size), count);
  return fitAll(model, sizes);
}

/** The model with one matrix of a field replaced. If its size is new, the other fields follow. */
export function withMatrix(model: Model, field: ArrayField, index: number, given: Matrix): Model {
  const matrix = field.form === "vector" ? given.flat().map((entry) => [entry]) : given;
  const [rows, columns] = [matrix.length, matrix[0]?.length ?? 0];
  const old = matricesOf(model, field)[index];
  const isNewSize = old?.length !== rows || old[0]?.length !== columns;
  // A square field given an oblong matrix keeps it, so that the refusal names the right field.
  const isPossible = field.rows !== field.columns || rows === columns;
  const sizes = { [field.rows]: rows, ...(field.columns && { [field.columns]: columns }) };
  const fit = isNewSize && isPossible ? resized(model, sizes) : model;
  return withMatrices(
    fit,
    field,
    matricesOf(fit, field).map((each, place) => (place === index ? matrix : each)),
  );
}

/** The model with an optional field added, or a malformed one started afresh. */
export function withField(model: Model, field: ArrayField): Model {
  const sizes = sizesOf(model);
  sizes.set("noises", sizes.get(tied(model, "noises")) ?? 1);
  return fitted(setAt(model, field.path, []), field, [[]], sizes);
}

export function withoutField(model: Model, field: ArrayField): Model {
  return fitAll(setAt(model, field.path, undefined), sizesOf(model));
}

/** The model with another sort of start. A newly stated one begins at zero, with unit variances. */
export function withStart(model: Model, start: Start): Model {
  const bare = setAt(setAt(model, "x0", undefined), "P0", start === "diffuse" ? start : undefined);
  if (start !== "stated") return bare;
  return fieldsOf(model)
    .filter(isArrayField)
    .filter(({ ofStart }) => ofStart)
    .reduce(withField, bare);
}

function fromCounterpart(model: Model, { counterpart }: ArrayField): Matrix | undefined {
  const matrix = counterpart && getAt(model, counterpart.path);
  if (!counterpart || !isMatrix(matrix)) return undefined;
  const shifted = (entry: number): number => Number((entry + counterpart.added).toPrecision(12));
  return matrix.map((row, i) => row.map((entry, j) => (i === j ? shifted(entry) : entry)));
}

/** The value that a field of another kind can take over from `model`. `truth.Q` and `Q` count as one field. */
function inherited(model: Model, field: Field): unknown {
  const bare = (path: string): string => path.replace(/^truth\./, "");
  const same = fieldsOf(model).find((old) => bare(old.path) === bare(field.path) && old.form === field.form);
  if (!same) return isArrayField(field) ? fromCounterpart(model, field) : undefined;
  if (same.onlyFor || field.onlyFor) return undefined;
  const value = getAt(model, same.path);
  if (field.form === "lag") return value === "all" && !field.all ? undefined : value;
  if (value === "diffuse" && !("ofStart" in field)) return undefined;
  if (field.form === "method") return field.choices.find((choice) => choice.value === value)?.value;
  return value;
}

/** The nearest model of another kind: shared fields are kept, and the rest start simple. */
export function withKind(model: Model, kind: Model["kind"]): Model {
  const sizes = sizesOf(model);
  const outputs = sizes.get("outputs") ?? 1;
  for (const size of ["states", "signals", "sources"] as const) sizes.set(size, sizes.get(size) ?? outputs);
  sizes.set("noises", sizes.get("noises") ?? sizes.get("states") ?? 1);
  let result = { kind, ...kindOf({ kind }).blank } as Model;
  // The noise gain comes first, since it decides what the size of Q means.
  for (const field of fieldsOf(result).toSorted((a, b) => Number(b.path === "G") - Number(a.path === "G"))) {
    const value = inherited(model, field);
    if (value !== undefined) result = setAt(result, field.path, value);
    else if (isArrayField(field) && !field.optional && !field.ofStart)
      result = fitted(setAt(result, field.path, []), field, [[]], sizes);
  }
  return result;
}
