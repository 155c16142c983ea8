import type { Model } from "../api/index.ts";
import type { fieldWords } from "../locales/fields.ts";

/** A count that several fields must agree on. `augmented` is `order` + 1. */
export type Size = "states" | "outputs" | "noises" | "inputs" | "signals" | "sources" | "order" | "augmented";

interface Common {
  /** From the model: `"signal.A"`. */
  path: string;
  name: keyof typeof fieldWords;
  optional?: true;
  /** Only the published method reads it. */
  published?: true;
}

export interface ArrayField extends Common {
  form: "matrix" | "vector" | "polynomial";
  rows: Size;
  columns?: Size;
  /** What goes on the diagonal when the field is added or grows. Default 0. */
  diagonal?: number;
  /** Symmetric, with a logarithmic slider if it is a `noise`. */
  covariance?: "noise" | "prior";
}

export interface NumberField extends Common {
  form: "number";
  /** The value that stands when the field is left out. */
  usual: number;
  /** The same for the published method, where it differs. */
  usualIfPublished?: number;
  /** The ends of its slider, if it deserves one. */
  slider?: readonly [number, number];
  min?: number;
  max?: number;
  integer?: true;
}

export interface LagField extends Common {
  form: "lag";
  /** The kind offers the whole-record smoother. */
  all?: true;
}

/** A flag is on when it is left out. */
export interface SwitchField extends Common {
  form: "method" | "flag";
}

export type Field = ArrayField | NumberField | LagField | SwitchField;

type Name = Common["name"];

function matrix(path: string, name: Name, rows: Size, columns: Size, diagonal = 1): ArrayField {
  return { form: "matrix", path, name, rows, columns, diagonal };
}

function polynomial(path: string, name: Name, rows: Size, columns: Size): ArrayField {
  return { ...matrix(path, name, rows, columns), form: "polynomial" };
}

function noise(path: string, name: Name, size: Size): ArrayField {
  return { ...matrix(path, name, size, size), covariance: "noise" };
}

function optional<Kind extends Field>(field: Kind): Kind {
  return { ...field, optional: true };
}

function published<Kind extends Field>(field: Kind): Kind {
  return { ...field, optional: true, published: true };
}

function scalar(path: string, name: Name, usual: number, min?: number): NumberField {
  return { form: "number", path, name, usual, min };
}

const F = matrix("F", "transition", "states", "states");
const G = matrix("G", "noiseGain", "states", "noises");
const H = matrix("H", "observation", "outputs", "states");
const B = matrix("B", "inputGain", "states", "inputs");
const Q = noise("Q", "processNoise", "noises");
const R = noise("R", "sensorNoise", "outputs");
const lag: LagField = { form: "lag", path: "lag", name: "lag" };
const method: SwitchField = { form: "method", path: "method", name: "method" };

const stateSpace: Field[] = [
  F,
  H,
  Q,
  R,
  { form: "vector", path: "x0", name: "initialState", rows: "states" },
  { ...matrix("P0", "initialCovariance", "states", "states"), covariance: "prior" },
  optional(G),
  { ...lag, all: true },
];

const channel: Field[] = [
  polynomial("channel.P", "channelPoles", "outputs", "outputs"),
  polynomial("channel.B", "channelResponse", "outputs", "signals"),
  polynomial("channel.R", "noiseColour", "outputs", "outputs"),
];

const signal: Field[] = [
  polynomial("signal.A", "signalPoles", "signals", "signals"),
  polynomial("signal.C", "signalZeros", "signals", "sources"),
  noise("signal.Q", "signalNoise", "sources"),
];
const channelNoise = noise("channel.Q", "sensorNoise", "outputs");

/** A learner's model holds, under `truth`, the world that it has to find out. */
function hidden(field: Field): Field {
  return { ...field, path: `truth.${field.path}` };
}

/** The fields of each kind, which the editors, the derived sliders and resizing all follow. */
const FIELDS: Record<Model["kind"], readonly Field[]> = {
  kalman: [...stateSpace, optional(B)],
  conditional: [
    ...stateSpace,
    B,
    matrix("M", "inputSensor", "inputs", "inputs"),
    noise("Ru", "inputNoise", "inputs"),
  ],
  wiener: [
    F,
    H,
    Q,
    R,
    optional(G),
    optional(matrix("Q1", "processMemory", "noises", "noises", 0)),
    optional(matrix("S", "crossCovariance", "noises", "outputs", 0)),
    optional(matrix("S1", "laggedCrossCovariance", "noises", "outputs", 0)),
    { form: "number", path: "delay", name: "delay", usual: 0, min: 0, integer: true, slider: [0, 10] },
    lag,
  ],
  deconvolution: [...signal, ...channel, channelNoise, lag, method],
  "self-tuning": [
    { ...scalar("signal.order", "signalOrder", 1, 1), integer: true },
    ...channel,
    lag,
    method,
    ...[...signal, channelNoise].map(hidden),
  ],
  adaptive: [
    { ...scalar("order", "order", 2, 1), max: 64, integer: true },
    {
      ...scalar("forgetting", "forgetting", 0.998, 0),
      max: 1,
      usualIfPublished: 0.985,
      slider: [0.9, 0.999],
    },
    method,
    optional({ form: "vector", path: "theta0", name: "firstCoefficients", rows: "order" }),
    published({ form: "flag", path: "guard", name: "guard" }),
    published(scalar("Q0", "firstProcessNoise", 0.05, 0)),
    published(scalar("R0", "firstSensorNoise", 0.05, 0)),
    published(scalar("q0", "firstProcessMean", 0)),
    published(scalar("pastVariance", "pastVariance", 1, 0)),
    published({ form: "vector", path: "x0", name: "initialState", rows: "order" }),
    published({ ...matrix("P0", "initialCovariance", "augmented", "augmented", 10), covariance: "prior" }),
    published({ ...matrix("S0", "firstDrift", "order", "order", 0.05), covariance: "prior" }),
    hidden(scalar("Q", "processNoise", 0.0064, 0)),
    hidden(scalar("R", "sensorNoise", 0.0049, 0)),
    hidden({ form: "flag", path: "bounded", name: "bounded" }),
    hidden(optional({ form: "vector", path: "theta", name: "firstCoefficients", rows: "order" })),
    hidden(optional({ form: "vector", path: "S", name: "drift", rows: "order" })),
  ],
};

/** None for a kind that a link has made up. */
export function fieldsOf({ kind }: Model): readonly Field[] {
  return Object.hasOwn(FIELDS, kind) ? FIELDS[kind] : [];
}

export function isArrayField(field: Field): field is ArrayField {
  return "rows" in field;
}

export function isPublished(model: Model): boolean {
  return "method" in model && model.method === "published";
}

export function usualValue(model: Model, field: NumberField): number {
  return (isPublished(model) ? field.usualIfPublished : undefined) ?? field.usual;
}

/** "A" for `signal.A`, and "θ0" for `theta0`. */
export function symbolOf({ path }: Field): string {
  return path.slice(path.lastIndexOf(".") + 1).replace("theta", "θ");
}
