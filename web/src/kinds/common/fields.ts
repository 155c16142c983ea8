import { fieldWords } from "../../locales/fields.ts";
import { labWords } from "../../locales/lab.ts";
import type { Words } from "../../locales/words.ts";

/** A count that several fields must agree on. `augmented` is `order` + 1. */
export type Size = "states" | "outputs" | "noises" | "inputs" | "signals" | "sources" | "order" | "augmented";

interface Common {
  /** From the model: `"signal.A"`. */
  path: string;
  name: Words;
  /** An array that may be left out gets buttons to add and remove it. */
  optional?: true;
  /** The one method that reads it. */
  onlyFor?: string;
}

export interface ArrayField extends Common {
  form: "matrix" | "vector" | "polynomial";
  rows: Size;
  columns?: Size;
  /** What goes on the diagonal when the field is added or grows. Default 0. */
  diagonal?: number;
  /** Symmetric, with a logarithmic slider if it is a `noise`. */
  covariance?: "noise" | "prior";
  /** It belongs to a stated start, and is absent from any other. */
  ofStart?: true;
  /** On a change of kind it may start from this other field, with `added` on the diagonal. */
  counterpart?: { path: string; added: number };
}

export interface NumberField extends Common {
  form: "number";
  /** The value that stands when the field is left out. */
  usual: number;
  /** The same for each method where it differs. */
  usualFor?: Readonly<Record<string, number>>;
  /** The ends of its slider, if it deserves one. */
  slider?: readonly [number, number];
  min?: number;
  max?: number;
  integer?: true;
  /** It is this size of the model, so the arrays follow it. */
  size?: Size;
  /** Each unit of it adds a state for each sensor, which makes a run dearer. */
  addsStates?: true;
}

export interface LagField extends Common {
  form: "lag";
  /** The kind offers the whole-record smoother. */
  all?: true;
  /** The lowest lag that sliders and sweeps reach, where not every method can predict. */
  lowest?: number;
}

export interface MethodField extends Common {
  form: "method";
  /** The first stands when the field is left out. */
  choices: readonly { value: string; label: Words }[];
}

/** A flag is on when it is left out. */
export interface FlagField extends Common {
  form: "flag";
  /** It is shown beside the sliders, as well as in the editor. */
  besideSliders?: true;
}

/** One of a few names. The first stands when the field is left out. */
export interface ChoiceField extends Common {
  form: "choice";
  choices: readonly { value: string; label: Words }[];
}

/** The fields that have an editor of their own: the sort of start, the gate on outliers, and the angles. */
export interface SettingField extends Common {
  form: "start" | "gate" | "wrap";
}

export type Field =
  ArrayField | NumberField | LagField | MethodField | FlagField | ChoiceField | SettingField;

export function matrix(path: string, name: Words, rows: Size, columns: Size, diagonal = 1): ArrayField {
  return { form: "matrix", path, name, rows, columns, diagonal };
}

export function vector(path: string, name: Words, rows: Size): ArrayField {
  return { form: "vector", path, name, rows };
}

export function polynomial(path: string, name: Words, rows: Size, columns: Size): ArrayField {
  return { ...matrix(path, name, rows, columns), form: "polynomial" };
}

export function noise(path: string, name: Words, size: Size): ArrayField {
  return { ...matrix(path, name, size, size), covariance: "noise" };
}

export function prior(path: string, name: Words, size: Size, diagonal = 1): ArrayField {
  return { ...matrix(path, name, size, size, diagonal), covariance: "prior" };
}

export function scalar(path: string, name: Words, usual: number, min?: number): NumberField {
  return { form: "number", path, name, usual, min };
}

export function optional(field: Field): Field {
  return { ...field, optional: true };
}

/** A setting of the paper's own algorithm. */
export function published(field: Field): Field {
  return { ...field, optional: true, onlyFor: "published" };
}

/** A learner's model holds, under `truth`, the world that it has to find out. */
export function hidden(field: Field): Field {
  return { ...field, path: `truth.${field.path}` };
}

// The fields that several kinds have.

export const F: ArrayField = {
  ...matrix("F", fieldWords.transition, "states", "states"),
  counterpart: { path: "A", added: 1 },
};
export const G = matrix("G", fieldWords.noiseGain, "states", "noises");
export const H = matrix("H", fieldWords.observation, "outputs", "states");
export const B = matrix("B", fieldWords.inputGain, "states", "inputs");
export const Q = noise("Q", fieldWords.processNoise, "noises");
export const R = noise("R", fieldWords.sensorNoise, "outputs");
export const x0 = vector("x0", fieldWords.initialState, "states");
export const P0 = prior("P0", fieldWords.initialCovariance, "states");
export const lag: LagField = { form: "lag", path: "lag", name: fieldWords.lag };

export const gate: SettingField = { form: "gate", path: "gate", name: fieldWords.gate };
export const wrap: SettingField = { form: "wrap", path: "wrap", name: fieldWords.wrap };

/** The choice of an automatic, diffuse or stated start, and the fields of a stated one. */
export const startFields: readonly Field[] = [
  { form: "start", path: "start", name: fieldWords.start },
  { ...x0, ofStart: true },
  { ...P0, ofStart: true },
];

/** The choice between the project's best algorithm and the paper's own. */
export const defaultOrPublished: MethodField = {
  form: "method",
  path: "method",
  name: fieldWords.method,
  choices: [
    { value: "default", label: labWords.defaultMethod },
    { value: "published", label: labWords.publishedMethod },
  ],
};
