import assert from "node:assert/strict";
import fc from "fast-check";
import temml from "temml";
import { readFormula, viewFilter } from "../../web/src/api/equations.ts";
import { estimate, simulate } from "../../web/src/api/index.ts";
import { damaged } from "./damage.ts";
import { type Target, unlessRefused } from "./harness.ts";

const VALUES = { x: 0.7, θ: -1.3, 摆长: 2.5, v_2: 0.25 };
const FUNCTIONS = ["sin", "cos", "atan", "tanh", "abs", "cbrt", "asinh", "exp", "sqrt", "log", "acos"];
const PAIRS = ["atan2", "hypot", "min", "max"];
/** How tightly each operator binds, and what it does. */
const OPERATORS = {
  "<": [1, (a, b) => Number(a < b)],
  "+": [2, (a, b) => a + b],
  "-": [2, (a, b) => a - b],
  "*": [3, (a, b) => a * b],
  "/": [3, (a, b) => a / b],
  "^": [5, (a, b) => a ** b],
};
const [CHOICE, NEGATION, ATOM] = [0, 4, 6];

const bound = ({ text, level }, least) => (level >= least ? text : `(${text})`);

/**
 * A formula with no more brackets than it needs, and its value in JavaScript. The value is NaN where a part is so
 * large or so small that the last digits of the functions could change it.
 */
function piece(text, level, value, parts = []) {
  const isTame = (Math.abs(value) < 1e3 && Math.abs(value) > 1e-3) || level === OPERATORS["<"][0];
  return {
    text,
    level,
    value: isTame && !parts.some((part) => Number.isNaN(part.value)) ? value : Number.NaN,
  };
}

const { formula: trees } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 5 },
    fc
      .constantFrom(...Object.entries(VALUES), ["2", 2], ["0.5", 0.5], ["3e-1", 0.3], ["pi", Math.PI])
      .map(([text, value]) => piece(text, ATOM, value)),
    {
      weight: 5,
      arbitrary: fc
        .tuple(fc.constantFrom(...Object.keys(OPERATORS)), tie("formula"), tie("formula"))
        .map(([sign, a, b]) => {
          const [level, apply] = OPERATORS[sign];
          const [left, right] = sign === "^" ? [ATOM, NEGATION] : [Math.max(2, level), level + 1];
          const isTie = sign === "<" && Math.abs(a.value - b.value) < 1e-6;
          const value = isTie ? Number.NaN : apply(a.value, b.value);
          return piece(`${bound(a, left)} ${sign} ${bound(b, right)}`, level, value, [a, b]);
        }),
    },
    tie("formula").map((a) => piece(`-${bound(a, NEGATION)}`, NEGATION, -a.value, [a])),
    fc
      .tuple(fc.constantFrom(...FUNCTIONS), tie("formula"))
      .map(([name, a]) => piece(`${name}(${a.text})`, ATOM, Math[name](a.value), [a])),
    fc
      .tuple(fc.constantFrom(...PAIRS), tie("formula"), tie("formula"))
      .map(([name, a, b]) =>
        piece(`${name}(${a.text}, ${b.text})`, ATOM, Math[name](a.value, b.value), [a, b]),
      ),
    fc
      .tuple(tie("formula"), tie("formula"), tie("formula"))
      .map(([test, a, b]) =>
        piece(`${bound(test, 1)} ? ${a.text} : ${b.text}`, CHOICE, test.value ? a.value : b.value, [
          test,
          a,
          b,
        ]),
      ),
  ),
}));

const { x, ...parameters } = VALUES;
const WALK = {
  kind: "nonlinear",
  states: ["x"],
  parameters,
  next: ["x"],
  measure: ["x"],
  Q: [[0.1]],
  R: [[1]],
  x0: [x],
  P0: [[0.1]],
};

function assertTypesets(formula) {
  temml.renderToString(readFormula(formula).tex, { throwOnError: true });
}

function checkMeaning({ text, value }) {
  assertTypesets(text);
  if (Number.isNaN(value)) return false;
  const certain = { ...WALK, measure: [text], Q: [[0]], P0: [[0]] };
  const [[found]] = estimate(
    { ...certain, method: "particle", particles: 3 },
    { y: [[null]] },
    { signal: true },
  ).signal;
  assert.ok(
    Math.abs(found - value) <= 1e-6 * (1 + Math.abs(value)),
    "a formula has another value than in JavaScript",
  );
  return true;
}

const PIECES = [
  ..."()+-*/^%<>=!?:,.eE_019 \n\0²⁻π（），×\\{}$&#~'\"`;𝑥\ud800",
  ...[
    "sin(",
    "if(",
    "&&",
    "||",
    "**",
    "x^",
    "1e308",
    "1e-320",
    "/0",
    "t",
    "_dot",
    "__proto__",
    "x?",
    "max(x,",
  ],
];

function checkRun([formula, field, method]) {
  const model = { ...WALK, next: field === "rates" ? undefined : WALK.next, [field]: [formula], method };
  if (method === "particle") Object.assign(model, { particles: 20 });
  const data = { y: [[0.5, null, 1, 0]], time: [0, 0.1, 0.2, 0.3] };
  const result = unlessRefused(() => {
    try {
      return estimate(model, data);
    } catch (error) {
      const { start, end } = error.place ?? {};
      assert.ok(
        0 <= start && start <= end && end <= formula.length,
        `a mistake has no place: ${error.message}`,
      );
      throw error;
    }
  });
  unlessRefused(() => assertTypesets(formula));
  if (!result) return false;
  const numbers = [...result.x[0], ...result.variance[0], result.logLikelihood];
  assert.ok(
    result.warnings.length > 0 || numbers.every(Number.isFinite),
    "estimate gives NaN or infinity with no warning",
  );
  viewFilter(model, data, 1);
  const run = unlessRefused(() => simulate(model, { steps: 4, seed: 1, time: data.time }));
  assert.ok(
    !run || [...run.truth[0], ...run.data.y[0]].every(Number.isFinite),
    "simulate gives NaN or infinity",
  );
  return true;
}

const texts = trees.map(({ text }) => text);

export const FORMULA_TARGETS: Record<string, Target> = {
  formulas: { cases: trees.filter(({ text }) => text.length < 2000), check: checkMeaning },
  "damaged formulas": {
    cases: fc.tuple(
      fc.oneof(texts, damaged(texts, PIECES), damaged(texts, PIECES)),
      fc.constantFrom("next", "rates", "measure"),
      fc.constantFrom("ekf", "ukf", "particle"),
    ),
    check: checkRun,
  },
};
