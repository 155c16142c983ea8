import { callEngine } from "./engine.ts";
import type { AdaptiveModel, SelfTuningModel } from "./learning-types.ts";
import { toData } from "./record.ts";
import { isList } from "./series.ts";
import type { AnyModel, ConditionalModel, Data, KalmanModel, Progress, Warned } from "./types.ts";

/** The kinds that `fit` takes: all but those that learn their own parameters. */
export type ModelWithLikelihood = Exclude<AnyModel, SelfTuningModel | AdaptiveModel>;

/** Those of them that are written as the matrices of a step, and state their start. */
export type FittableModel = KalmanModel | ConditionalModel;

export interface FitOptions extends Progress {
  /**
   * Whole matrices (`"Q"`, `"signal.Q"`), single entries (`"Q[0][0]"`, `"x0[1]"`, `"signal.A[1][0][0]"`) or
   * named parameters. The rest stays fixed. Left out, it is the kind's usual set, such as the noises' sizes.
   */
  free: readonly string[];
}

type StepField = "F" | "B" | "G" | "H" | "Q" | "R" | "x0" | "P0" | "M" | "Ru";

/** One fitted number. In a covariance it stands for its mirror image too. */
export interface FittedParameter<Field = StepField> {
  /** Such as `"Q[0][1]"`. */
  name: string;
  /** The field that holds it, or `"parameters"` for a number with a name of its own. */
  field: Field;
  /** Only in a polynomial: the power whose coefficient holds it. */
  power?: number;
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
  parameters: FittedParameter<Fitted extends FittableModel ? StepField : string>[];
  /** Whether the search ended at a maximum. */
  converged: boolean;
  iterations: number;
}

/** Finds the values of the `free` entries under which the data are most likely. */
export function fit<Fitted extends ModelWithLikelihood>(
  model: Fitted,
  data: Data,
  options?: Partial<FitOptions>,
): Fit<Fitted> {
  const { onProgress, ...rest } = options ?? {};
  const { changed, ...found }: Omit<Fit<Fitted>, "model"> & { changed: string } = callEngine((engine) =>
    engine.fit(model, toData(data, model), rest, onProgress),
  );
  const fitted = copy(model) as Branch;
  for (const [path, value] of Object.entries(JSON.parse(changed))) place(fitted, path, value);
  return { model: fitted as unknown as Fitted, ...found };
}

type Branch = Record<string, unknown>;

/** A deep copy. Unlike `structuredClone`, it gives two fields that share one array a copy each. */
function copy(value: unknown): unknown {
  if (isList(value)) return Array.from(value, copy);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copy(field)]));
}

/** Writes a value at a path such as `signal.Q` or `parts[1].variance`. */
function place(root: Branch, path: string, value: unknown): void {
  const steps = path.split(/[.[\]]/).filter(Boolean);
  const last = steps.pop() as string;
  let branch = root;
  for (const step of steps) {
    branch[step] ??= {};
    branch = branch[step] as Branch;
  }
  branch[last] = value;
}
