import type { Matrix } from "../../api/index.ts";
import { stepWords as words } from "../../locales/step.ts";
import type { Words } from "../../locales/words.ts";
import { type Phase, TERM_NAMES, TERMS, type TermName } from "../../picture/terms.ts";
import { isFixed, type StepNumbers } from "./numbers.ts";

/** One equation: in symbols, then with the step's numbers, then its result. */
export interface Line {
  caption: Words;
  tex: string;
}

/** A matrix of more rows or columns than this is shown in part. */
export const LARGEST_WHOLE = 4;
export const PART_SHOWN = 3;

export function numberTex(value: number): string {
  if (Number.isNaN(value)) return "\\text{–}";
  if (!Number.isFinite(value)) return value > 0 ? "\\text{∞}" : "-\\text{∞}";
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e6)) return String(Number(value.toPrecision(4)));
  const [mantissa, exponent] = value.toExponential(2).split("e").map(Number);
  return `${mantissa}{\\cdot}10^{${exponent}}`;
}

/** The indices shown along one side; `undefined` stands for those left out. */
function shown(count: number, first: number): (number | undefined)[] {
  if (count <= LARGEST_WHOLE) return [...Array(count).keys()];
  const from = Math.min(first, count - PART_SHOWN);
  const part = Array.from({ length: PART_SHOWN }, (_, at) => from + at);
  return [...(from > 0 ? [undefined] : []), ...part, ...(from + PART_SHOWN < count ? [undefined] : [])];
}

/** A matrix, or the part of it that begins at row `top` and column `left`. One entry is a plain number. */
export function matrixTex(matrix: Matrix, top = 0, left = 0): string {
  const width = matrix[0]?.length ?? 0;
  if (matrix.length === 1 && width === 1) return numberTex(matrix[0]?.[0] ?? Number.NaN);
  const entry = (row?: number, column?: number): string => {
    if (row === undefined) return column === undefined ? "" : "\\text{⋮}";
    return column === undefined ? "\\text{⋯}" : `{${numberTex(matrix[row]?.[column] ?? Number.NaN)}}`;
  };
  const rows = shown(matrix.length, top).map((row) =>
    shown(width, left)
      .map((column) => entry(row, column))
      .join("&"),
  );
  return `\\begin{bmatrix}${rows.join("\\\\")}\\end{bmatrix}`;
}

/** A symbol, with its value in this step. */
interface Term {
  symbol: string;
  value: string;
  scalar: boolean;
  /** Its mark in the picture, if it has one. */
  name?: TermName;
}

/** Wraps the TeX of a term, so that it can be lit. */
type Marker = (tex: string, name?: TermName) => string;

type Piece = Term | string;

/** A term as a factor: a number that is signed, or has an exponent of its own, needs brackets. */
function operand(term: Term): string {
  return term.scalar && /^-|^[\d.]+\{/.test(term.value) ? `(${term.value})` : term.value;
}

function transposed(term: Term): Term {
  const value = term.scalar ? term.value : `{${term.value}}^{\\mathrm{T}}`;
  return { ...term, symbol: `${term.symbol}^{\\mathrm{T}}`, value };
}

function inverse(term: Term, power = "-1"): Term {
  const value = `{${operand(term)}}^{${term.scalar ? "-1" : power}}`;
  return { ...term, symbol: `${term.symbol}^{${power}}`, value };
}

/** Arithmetic on infinite variances cannot be written out, so without `isWorked` only the result has numbers. */
function lineOf(caption: Words, result: Term, pieces: Piece[], isWorked: boolean, mark: Marker): Line {
  const symbols = pieces.map((piece) =>
    typeof piece === "string" ? piece : `{${mark(piece.symbol, piece.name)}}`,
  );
  const values = pieces.map((piece, at) => {
    if (typeof piece === "string") return piece;
    if (at === 0) return mark(piece.value, piece.name);
    return `${typeof pieces[at - 1] === "object" ? "\\cdot " : ""}${mark(operand(piece), piece.name)}`;
  });
  // Braces keep a short sum on one line. One of matrices may need more.
  const isShort = pieces.every((piece) => typeof piece === "string" || piece.scalar);
  const sum = isShort ? `{${values.join(" ")}}` : values.join(" ");
  const sides = [
    mark(result.symbol, result.name),
    symbols.join(" "),
    isWorked && pieces.length > 1 ? sum : "",
    mark(result.value, result.name),
  ];
  return { caption, tex: sides.filter((side) => side !== "").join("=") };
}

/** The three phases of a step. Large matrices are shown from the state `first` on, and `isBrief` leaves out the sums. */
export function equationsOf(
  step: StepNumbers,
  first: number,
  mark: Marker = (tex) => tex,
  isBrief = false,
): Record<Phase, Line[]> {
  const term = (symbol: string, matrix: Matrix, top = 0, left = 0): Term => ({
    symbol,
    value: matrixTex(matrix, top, left),
    scalar: matrix.length === 1 && matrix[0]?.length === 1,
    name: TERM_NAMES.find((name) => TERMS[name].tex === symbol),
  });
  const ofStates = (symbol: string, matrix: Matrix): Term => term(symbol, matrix, first, first);
  const intoStates = (symbol: string, matrix: Matrix): Term => term(symbol, matrix, first);

  const line = (caption: Words, result: Term, pieces: Piece[]): Line =>
    lineOf(caption, result, pieces, isFixed(step.predicted) && !isBrief, mark);

  const F = ofStates("F", step.F);
  const xPredicted = intoStates("\\hat{x}_{t|t-1}", step.predicted.x);
  const PPredicted = ofStates("P_{t|t-1}", step.predicted.P);
  const mean: Piece[] = [F, intoStates("\\hat{x}_{t-1}", step.before?.x ?? [])];
  const spread: Piece[] = [F, ofStates("P_{t-1}", step.before?.P ?? []), transposed(F), "+"];
  if (step.G) {
    const G = intoStates("G", step.G);
    spread.push(G, term("Q", step.Q), transposed(G));
  } else spread.push(ofStates("Q", step.Q));
  const B = step.B && intoStates("B", step.B);
  if (B && step.u) mean.push("+", B, term("u", step.u));
  if (B && step.sensed) {
    const M = term("M", step.sensed.M);
    mean.push("+", B, inverse(M), term("v", step.sensed.v));
    spread.push("+", B, inverse(M), term("R_u", step.sensed.Ru), inverse(M, "-\\mathrm{T}"), transposed(B));
  }
  const [givenMean, givenSpread] = step.isPredictionDragged
    ? [words.draggedMean, words.draggedSpread]
    : [words.startMean, words.startSpread];
  const predict =
    step.before && !step.isPredictionDragged
      ? [line(words.predictMean, xPredicted, mean), line(words.predictSpread, PPredicted, spread)]
      : [line(givenMean, xPredicted, []), line(givenSpread, PPredicted, [])];

  const x = intoStates("\\hat{x}_t", step.after.x);
  const P = ofStates("P_t", step.after.P);
  if (step.y.length === 0) {
    return {
      predict,
      measure: [],
      correct: [
        line(step.rejected.length > 0 ? words.keepAfterOutlier : words.keepMean, x, [xPredicted]),
        line(words.keepSpread, P, [PPredicted]),
      ],
    };
  }
  const H = term("H", step.H, 0, first);
  const e = term("e", step.innovation);
  const S = term("S", step.S);
  const K = intoStates("K", step.K);
  const surprise = [term("y", step.y), "-", H, xPredicted];
  const measure = [
    step.isWrapped
      ? line(words.wrappedInnovation, e, ["\\mathrm{wrap}(", ...surprise, ")"])
      : line(words.innovation, e, surprise),
    line(words.innovationSpread, S, [H, PPredicted, transposed(H), "+", term("R", step.R)]),
  ];
  const correct = [
    line(words.gain, K, [PPredicted, transposed(H), inverse(S)]),
    line(words.correctMean, x, [xPredicted, "+", K, e]),
    line(words.correctSpread, P, [PPredicted, "-", K, H, PPredicted]),
  ];
  if (step.sensed?.u) {
    const sensed = "M^{-1}v+M^{-1}R_u M^{-\\mathrm{T}}B^{\\mathrm{T}}H^{\\mathrm{T}}S^{-1}e";
    correct.push({ caption: words.correctInput, tex: `\\hat{u}=${sensed}=${matrixTex(step.sensed.u)}` });
  }
  return { predict, measure, correct };
}
