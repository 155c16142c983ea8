import type { Design, Matrix, Polynomial } from "../../api/index.ts";
import { formatNumber } from "../../controls/format.ts";

/** The most terms shown of one polynomial, of numbers and of matrices. */
const SCALAR_TERMS = 10;
const MATRIX_TERMS = 5;
/** The most measurements whose matrices, or whose parts of a filter, are shown together. */
export const WIDEST = 4;

export interface Typeset {
  tex: string;
  /** Whether terms were left out. */
  abridged: boolean;
}

function number(value: number): string {
  return formatNumber(value, 5).replaceAll("−", "-").replace(/e(.+)/, "{\\times}10^{$1}");
}

function matrix(rows: Matrix): string {
  if (rows.length === 1 && rows[0]?.length === 1) return number(rows[0][0] ?? 0);
  return `\\begin{bmatrix}${rows.map((row) => row.map(number).join("&")).join("\\\\")}\\end{bmatrix}`;
}

function isIdentity(rows: Matrix): boolean {
  return rows.every(
    (row, i) => row.length === rows.length && row.every((entry, j) => entry === Number(i === j)),
  );
}

/** A coefficient with its sign in front, times q to the minus `power`. */
function term(coefficient: Matrix, power: number): string {
  const shift = power > 0 ? `q^{-${power}}` : "";
  if (coefficient.flat().length > 1) return `+${isIdentity(coefficient) ? "I" : matrix(coefficient)}${shift}`;
  const value = coefficient[0]?.[0] ?? 0;
  const size = number(Math.abs(value));
  return `${value < 0 ? "-" : "+"}${size === "1" && shift ? "" : size}${shift}`;
}

/** A long polynomial keeps its largest terms, with dots where others were. */
export function polynomial(coefficients: Polynomial): Typeset {
  const terms = coefficients
    .map((coefficient, power) => ({
      coefficient,
      power,
      size: Math.max(...coefficient.flat().map(Math.abs)),
    }))
    .filter(({ size }) => size > 0);
  const most = coefficients[0]?.flat().length === 1 ? SCALAR_TERMS : MATRIX_TERMS;
  const kept = new Set([...terms].sort((a, b) => b.size - a.size).slice(0, most));
  const parts = terms.map((each) => (kept.has(each) ? term(each.coefficient, each.power) : "+\\cdots "));
  const tex = parts.filter((part, at) => part !== parts[at - 1]).join("");
  return { tex: tex.replace(/^\+/, "") || "0", abridged: kept.size < terms.length };
}

function scalars(values: readonly number[]): Typeset {
  return polynomial(values.map((value) => [[value]]));
}

/** A pair of brackets would not wrap, so each stands in a group of its own. */
function factor({ tex }: Typeset): string {
  return tex === "1" ? "" : `{(}${tex.replace(/^-/, "{-}")}{)}\\,`;
}

/** The recursion of one component of the estimate. With many measurements, only `channel` is written out. */
export function filterEquation(
  { K, denominator }: Design,
  { symbol, lag, state, channel }: { symbol: string; lag: number; state: number; channel: number },
): Typeset {
  const [states, channels] = [K[0]?.length ?? 0, K[0]?.[0]?.length ?? 0];
  const indexed = (name: string, index: number, count: number): string =>
    count > 1 ? `${name}_{${index + 1}}` : name;
  const latest = lag === 0 ? "t" : `t{${lag > 0 ? "+" : "-"}}${Math.abs(lag)}`;
  const shown = channels > WIDEST ? [channel] : Array.from({ length: channels }, (_, index) => index);
  const left = scalars(denominator);
  const numerators = shown.map((j) => ({ j, ...scalars(K.map((each) => each[state]?.[j] ?? 0)) }));
  const right = numerators.map((each) => `${factor(each)}{${indexed("y", each.j, channels)}(${latest})}`);
  if (shown.length < channels) right.push("\\cdots");
  return {
    tex: `${factor(left)}{${indexed(`\\hat{${symbol}}`, state, states)}(t\\mid ${latest})}=${right.join("+")}`,
    abridged: [left, ...numerators].some(({ abridged }) => abridged),
  };
}

function named(name: string, coefficients: Polynomial): Typeset {
  const { tex, abridged } = polynomial(coefficients);
  return { tex: `${name}(q^{-1})=${tex}`, abridged };
}

export function innovationEquations({ A, D, innovationCovariance }: Design): Typeset[] {
  return [
    named("A", A),
    named("D", D),
    { tex: `Q_\\varepsilon=${matrix(innovationCovariance)}`, abridged: false },
  ];
}

/** Ã and D̃ of Deng and Zhang's (9), if the design has them. */
export function rightFactorEquations({ rightA, rightD }: Design): Typeset[] {
  return rightA && rightD ? [named("\\tilde A", rightA), named("\\tilde D", rightD)] : [];
}

/** The polynomials of their (17) and (18), if the design has them. */
export function recursionEquations({ rightK, leftD, leftK }: Design): Typeset[] {
  if (!(rightK && leftD && leftK)) return [];
  return [named("K_N", rightK), named("\\bar D_N", leftD), named("\\bar K_N", leftK)];
}
