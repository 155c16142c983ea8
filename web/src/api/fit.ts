import { callEngine } from "./engine.ts";
import { toData } from "./record.ts";
import { isList } from "./series.ts";
import type { ConditionalModel, Data, KalmanModel, Progress, Warned } from "./types.ts";

/** The kinds that `fit` takes. */
export type FittableModel = KalmanModel | ConditionalModel;

export interface FitOptions extends Progress {
  /** Whole matrices (`"Q"`) or single entries (`"Q[0][0]"`, `"x0[1]"`). The rest stays fixed. */
  free: readonly string[];
}

/** One fitted number. In a covariance it stands for its mirror image too. */
export interface FittedParameter {
  /** Such as `"Q[0][1]"`. */
  name: string;
  field: "F" | "B" | "G" | "H" | "Q" | "R" | "x0" | "P0" | "M" | "Ru";
  row: number;
  /** 0 in `x0`. */
  column: number;
  /** Its value before the fit. */
  start: number;
  value: number;
  /** NaN, with a warning, where the curvature of the likelihood does not give one. */
  standardError: number;
}

export interface Fit<Fitted = FittableModel> extends Warned {
  /** A copy of the model, with the fitted entries. */
  model: Fitted;
  logLikelihood: number;
  parameters: FittedParameter[];
  /** Whether the search ended at a maximum. */
  converged: boolean;
  iterations: number;
}

/** Finds the values of the `free` entries under which the data are most likely. */
export function fit<Fitted extends FittableModel>(
  model: Fitted,
  data: Data,
  options: FitOptions,
): Fit<Fitted> {
  const { onProgress, ...rest } = options ?? {};
  const found: Omit<Fit, "model"> = callEngine((engine) =>
    engine.fit(model, toData(data, model), rest, onProgress),
  );
  const fields = Object.fromEntries(Object.entries(model).map(([name, value]) => [name, copy(value)]));
  for (const { field, row, column, value } of found.parameters) {
    if (field === "x0") (fields.x0 as number[])[row] = value;
    else setEntry(fields[field] as number[][], row, column, value, ["Q", "R", "P0", "Ru"].includes(field));
  }
  return { model: fields as unknown as Fitted, ...found };
}

/** A deep copy. Unlike `structuredClone`, it gives two fields that share one array a copy each. */
function copy(value: unknown): unknown {
  return isList(value) ? Array.from(value, copy) : value;
}

function setEntry(
  matrix: number[][],
  row: number,
  column: number,
  value: number,
  isSymmetric: boolean,
): void {
  matrix[row]?.splice(column, 1, value);
  if (isSymmetric) matrix[column]?.splice(row, 1, value);
}
