import { callEngine } from "../api/engine.ts";
import {
  type ConditionalModel,
  design,
  FilterlabError,
  type KalmanModel,
  type Matrix,
  type Model,
  type PolynomialModel,
  validate,
} from "../api/index.ts";
import { hasDesign, isStateSpace, kindOf } from "../kinds/index.ts";
import { programWords as words } from "../locales/program.ts";
import { fill, type Words } from "../locales/words.ts";
import { C } from "./program-c.ts";
import { PYTHON } from "./program-python.ts";

export interface ProgramOptions {
  language: "python" | "c";
  /** Goes into the opening comment. */
  title?: string;
}

export interface Program {
  fileName: string;
  text: string;
}

/**
 * A time-invariant recursion; the same with a gain that varies at the start and after gaps; and a Kalman filter
 * that updates its covariance.
 */
type Algorithm = "steady" | "varying" | "kalman";

/** How a language writes a program. Its algorithms use the constants by name. */
export interface Dialect extends Record<Algorithm, string> {
  fileName: string;
  command: string;
  comment: string;
  imports: string;
  integer(name: string, value: number): string;
  matrix(name: string, rows: readonly (readonly string[])[]): string;
  /** What all algorithms need, before them and after them. */
  helpers: string;
  main: string;
  /** What those with a diffuse start need. */
  diffuse: string;
}

interface Constants {
  algorithm: Algorithm;
  integers: Record<string, number>;
  matrices: Record<string, Matrix>;
}

type StatedModel = KalmanModel | ConditionalModel;

/** Why the model has no program, with the field at fault, or nothing if it has one. */
export function obstacleToProgram(model: Model): { path: string; text: Words } | undefined {
  const isConstant = (field: unknown): boolean => !(Array.isArray(field) && Array.isArray(field[0]?.[0]));
  if (kindOf(model).takesTime(model)) return { path: "kind", text: words.evenSteps };
  if (!hasDesign(model) && !(isStateSpace(model) && Object.values(model).every(isConstant))) {
    return { path: "kind", text: words.notLinear };
  }
  if (model.lag === "all") return { path: "lag", text: words.wholeRecord };
  if ("gate" in model && model.gate) return { path: "gate", text: words.gate };
  if ("wrap" in model && model.wrap?.some(Boolean)) return { path: "wrap", text: words.wrap };
  return undefined;
}

export function canExportProgram(model: Model): boolean {
  return !obstacleToProgram(model);
}

/** C has no empty arrays. */
function withNoEmptyRow(matrix: Matrix): Matrix {
  return matrix.map((row) => (row.length > 0 ? row : [0]));
}

function steadyConstants(model: PolynomialModel): Constants {
  const { recursion } = design(model);
  if (!recursion) throw new FilterlabError("kind", "unsolvable", words.notLinear);
  const { motion, sensor, correction, output, refinement } = recursion;
  return {
    algorithm: "steady",
    integers: {
      STATES: motion.length,
      M_BACK: correction.back,
      W_BACK: refinement.back,
      WAIT: recursion.wait,
      START_BEYOND: recursion.startBeyond,
    },
    matrices: {
      F: motion,
      H: sensor,
      M: withNoEmptyRow(correction.weights),
      C: output,
      W: withNoEmptyRow(refinement.weights),
      QE: recursion.innovationCovariance,
      START: recursion.start,
    },
  };
}

interface InnovationsForm
  extends Record<"motion" | "sensor" | "output" | "gains" | "start" | "diffuseStart", Matrix> {
  scales: number[];
  lineWidth: number;
  held: number;
}

function varyingConstants(model: PolynomialModel): Constants {
  const form: InnovationsForm = callEngine((engine) => engine.innovationsForm(model));
  const orZeros = (causes: Matrix): Matrix => (causes.length > 0 ? causes : [form.scales.map(() => 0)]);
  return {
    algorithm: "varying",
    integers: { STATES: form.scales.length, LINE: form.lineWidth, HELD: form.held },
    matrices: {
      F: form.motion,
      H: form.sensor,
      C: form.output,
      GAINS: form.gains,
      SCALES: [form.scales],
      START: orZeros(form.start),
      DIFFUSE: orZeros(form.diffuseStart),
    },
  };
}

function kalmanConstants(model: StatedModel): Constants {
  const [H, R] = [model.H, model.R] as [Matrix, Matrix];
  const { F, B, Q, P0, diffuse }: Record<"F" | "B" | "Q" | "P0" | "diffuse", Matrix> = callEngine((engine) =>
    engine.plainStep(model),
  );
  const X0 = [model.x0 ?? F.map(() => 0)];
  return {
    algorithm: "kalman",
    integers: {},
    matrices: { F, B: withNoEmptyRow(B), H, Q, R, X0, P0, DIFFUSE: withNoEmptyRow(diffuse) },
  };
}

function constants(model: Model): Constants {
  if (!hasDesign(model)) return kalmanConstants(model as StatedModel);
  return model.method === "published" ? steadyConstants(model) : varyingConstants(model);
}

/** Large whole numbers need an exponent, or C reads them as integers. */
function literal(value: number): string {
  if (Number.isFinite(value)) return Math.abs(value) < 1e9 ? String(value) : value.toExponential();
  throw new FilterlabError("model", "range", words.overflow);
}

/** A user's text on one line, and in quotes, so that nothing in it can end a comment or extend it. */
function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 200).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, " "));
}

function numbered(symbol: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${symbol}${index + 1}`);
}

/** The estimator as a program that needs no library, and gives the `x` of `estimate`. */
export function exportProgram(model: Model, { language, title }: ProgramOptions): Program {
  const shape = validate(model);
  const dialect = language === "python" ? PYTHON : language === "c" ? C : undefined;
  if (!dialect) throw new FilterlabError("language", "unknown", words.language);
  const obstacle = obstacleToProgram(model);
  if (obstacle) {
    throw new FilterlabError(obstacle.path, obstacle.path === "lag" ? "range" : "unsolvable", obstacle.text);
  }
  const lag = "lag" in model ? Number(model.lag ?? 0) : 0;
  const { algorithm, integers, matrices } = constants(model);

  const columns = [...numbered("y", shape.y), ...numbered("u", shape.u), ...numbered("v", shape.v)].join(",");
  const [origin, usage] = [fill(words.origin, { kind: model.kind, lag }), fill(words.usage, { columns })];
  // The title comes last, since Python looks for an encoding in the first two lines.
  const opening = [
    origin.en,
    usage.en,
    origin.zh,
    usage.zh,
    dialect.command,
    ...(title ? [quoted(title)] : []),
  ];
  const sizes = { ESTIMATES: shape.x, CHANNELS: shape.y, INPUTS: shape.u + shape.v, LAG: lag, ...integers };
  const parts = [
    opening.map((line) => `${dialect.comment} ${line}`),
    [dialect.imports],
    Object.entries(sizes).map(([name, value]) => dialect.integer(name, value)),
    Object.entries(matrices).map(([name, rows]) =>
      dialect.matrix(
        name,
        rows.map((row) => Array.from(row, literal)),
      ),
    ),
  ].map((lines) => lines.join("\n"));
  const code = [
    dialect.helpers,
    algorithm === "steady" ? "" : dialect.diffuse,
    dialect[algorithm],
    dialect.main,
  ];
  const text = `${parts.join("\n\n")}\n${code.join("")}`;
  return { fileName: dialect.fileName, text };
}
