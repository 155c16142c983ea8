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
import { hasDesign, isStateSpace } from "../kinds/index.ts";
import { programWords as words } from "../locales/program.ts";
import { fill } from "../locales/words.ts";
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

/** The two algorithms: a time-invariant recursion, and a Kalman filter that updates its covariance. */
type Algorithm = "steady" | "kalman";

/** How a language writes a program. Its algorithms use the constants by name. */
export interface Dialect extends Record<Algorithm, string> {
  fileName: string;
  command: string;
  comment: string;
  imports: string;
  integer(name: string, value: number): string;
  matrix(name: string, rows: readonly (readonly string[])[]): string;
  /** What both algorithms need, before them and after them. */
  helpers: string;
  main: string;
}

interface Constants {
  algorithm: Algorithm;
  integers: Record<string, number>;
  matrices: Record<string, Matrix>;
}

type StatedModel = KalmanModel | ConditionalModel;

export function canExportProgram(model: Model): model is StatedModel | PolynomialModel {
  if (hasDesign(model)) return true;
  const isConstant = (field: unknown): boolean => !(Array.isArray(field) && Array.isArray(field[0]?.[0]));
  // A program has a stated start, no gate and no angles.
  const isPlain = isStateSpace(model) && Array.isArray(model.P0) && !model.gate && !model.wrap;
  return isPlain && Object.values(model).every(isConstant);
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

function kalmanConstants(model: StatedModel): Constants {
  const [F, H, R] = [model.F, model.H, model.R] as [Matrix, Matrix, Matrix];
  const step: { B: Matrix; Q: Matrix } = callEngine((engine) => engine.plainStep(model));
  const [B, Q] = [withNoEmptyRow(step.B), step.Q];
  return { algorithm: "kalman", integers: {}, matrices: { F, B, H, Q, R, X0: [model.x0], P0: model.P0 } };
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
  if (!canExportProgram(model)) {
    throw new FilterlabError("kind", "unsolvable", words.notLinear);
  }
  const lag = model.lag ?? 0;
  if (lag === "all") throw new FilterlabError("lag", "range", words.wholeRecord);
  const { algorithm, integers, matrices } = isStateSpace(model)
    ? kalmanConstants(model)
    : steadyConstants(model);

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
  const text = `${parts.join("\n\n")}\n${dialect.helpers}${dialect[algorithm]}${dialect.main}`;
  return { fileName: dialect.fileName, text };
}
