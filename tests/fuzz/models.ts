import assert from "node:assert/strict";
import fc from "fast-check";
import { createEstimator, design, estimate, fit, simulate, validate } from "../../web/src/api/index.ts";
import { type Target, unlessRefused } from "./harness.ts";

const ROWS = 24;
const scalars = (...coefficients) => coefficients.map((coefficient) => [[coefficient]]);
const wave = (phase) =>
  Array.from({ length: ROWS }, (_, row) => Math.round(100 * Math.sin(row * row + phase)) / 50);

const motion = {
  F: [
    [1, 1],
    [0, 0.9],
  ],
  G: [[0.5], [1]],
  H: [
    [1, 0],
    [0.5, 1],
  ],
  Q: [[0.1]],
  R: [
    [1, 0.2],
    [0.2, 2],
  ],
};
const driven = {
  ...motion,
  B: [[0], [1]],
  x0: [0, 1],
  P0: [
    [4, 0],
    [0, 1],
  ],
};
const channel = { P: scalars(1, -0.3), B: scalars(1, 0.5), R: scalars(1) };
const [one, two] = [{ y: [wave(0)] }, { y: [wave(0), wave(1)] }];

const { F, G, H, B, ...noises } = { ...driven, Q: driven.P0 };
const equations = {
  ...noises,
  states: ["angle", "rate"],
  inputs: ["push"],
  parameters: { h: 0.1, L: 2 },
  next: ["angle + h*rate", "rate - h/L*sin(angle) + push"],
  measure: ["L*sin(angle)", "sqrt(L + rate^2)"],
  gate: 4,
  wrap: [6, null],
};

const SOUND = {
  nonlinear: { model: { ...equations, alpha: 1, beta: 2, kappa: 0, lag: 2 }, data: { ...two, u: [wave(2)] } },
  particles: {
    model: { ...equations, kind: "nonlinear", method: "particle", particles: 50, seed: 1, lag: 2 },
    data: { ...two, u: [wave(2)] },
  },
  switching: {
    model: {
      models: [
        { kind: "kalman", ...driven },
        { kind: "nonlinear", ...equations, method: "ekf", iterations: 2 },
      ],
      transition: [
        [0.9, 0.1],
        [0.2, 0.8],
      ],
      probabilities: [0.5, 0.5],
      lag: -1,
    },
    data: { ...two, u: [wave(2)] },
  },
  kalman: { model: { ...driven, lag: 0 }, data: { ...two, u: [wave(2)] } },
  conditional: { model: { ...driven, M: [[1]], Ru: [[0.5]], lag: 2 }, data: { ...two, v: [wave(2)] } },
  wiener: { model: { ...motion, Q1: [[0.02]], S: [[0.01, 0]], delay: 1, lag: 1 }, data: two },
  deconvolution: {
    model: {
      signal: { A: scalars(1, -0.8), C: scalars(1, 0.3), Q: [[1]] },
      channel: { ...channel, Q: [[0.2]] },
      lag: 1,
      method: "default",
    },
    data: one,
  },
  "self-tuning": { model: { signal: { order: 1 }, channel, lag: 1, method: "default" }, data: one },
  adaptive: {
    model: { order: 2, forgetting: 0.98, method: "default", theta0: [0.5, 0.1], R0: 1 },
    data: one,
  },
};

const ODD_VALUES = [
  ...[0, 1, -1, 2, 0.5, -3, 40, 1e12, 2 ** 32, 1e-300, 5e-324, 1e154, 1e308, -1e308],
  ...[
    Number.NaN,
    Number.POSITIVE_INFINITY,
    null,
    undefined,
    true,
    "1",
    "all",
    "published",
    [],
    [[]],
    [[1]],
    {},
  ],
];

function scaled(value, factor) {
  if (Array.isArray(value)) return value.map((part) => scaled(part, factor));
  if (typeof value === "object" && value) {
    return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, scaled(part, factor)]));
  }
  return typeof value === "number" ? value * factor : value;
}

const changes = fc.oneof(
  fc.constantFrom(...ODD_VALUES).map((value) => () => structuredClone(value)),
  fc
    .constantFrom(0, -1, 3, 1e-8, 1e8, 1e-160, 1e160, Number.NaN)
    .map((factor) => (old) => scaled(old, factor)),
  fc.constantFrom(0, 1e-30, 1e-3, 1e3, 1e30).map((factor) => (old) => scaled(old, factor)),
  fc.constantFrom(
    (old) => (Array.isArray(old) ? old.slice(1) : [old]),
    (old) => (Array.isArray(old) ? [...old, structuredClone(old[0])] : old),
    (old) => (old === "default" ? "published" : Array.from({ length: ROWS }, () => structuredClone(old))),
  ),
);

/** Follows the route as far as it leads, and changes what is there. */
function mutate(value, [turn, ...route], change) {
  const keys = typeof value === "object" && value ? Object.keys(value) : [];
  if (turn === undefined || keys.length === 0) return change(value);
  const key = keys[turn % keys.length];
  return Object.assign(structuredClone(value), { [key]: mutate(value[key], route, change) });
}

/** A state's variances, less the leading `Infinity` by which a diffuse start says that the data do not yet fix it. */
function onceFixed(model, variances) {
  const first = variances.findIndex((variance) => variance !== Number.POSITIVE_INFINITY);
  return Array.isArray(model.P0) ? variances : variances.slice(first < 0 ? variances.length : first);
}

function assertNotSilent(call, result, estimates, variances = []) {
  if (result.warnings.length > 0) return;
  const all = (series, passes) => series.every((values) => Array.from(values).every(passes));
  assert.ok(
    all([...estimates, ...variances], Number.isFinite),
    `${call} gives NaN or infinity with no warning`,
  );
  assert.ok(
    all(variances, (variance) => variance >= 0),
    `${call} gives a negative variance`,
  );
  assert.ok(Number.isFinite(result.logLikelihood ?? 0), `${call} gives no finite likelihood, and no warning`);
}

function stream(model, data) {
  const estimator = createEstimator(model);
  const sample = (row) =>
    Object.fromEntries(
      Object.entries(data).map(([name, series]) => [name, series?.map?.((values) => values?.[row])]),
    );
  try {
    const rows = [
      ...Array.from({ length: ROWS }, (_, row) => estimator.step(sample(row)) ?? []).flat(),
      ...estimator.finish(),
    ];
    assertNotSilent(
      "createEstimator",
      estimator,
      rows.map(({ x }) => x),
      (rows[0]?.variance ?? []).map((_, state) =>
        onceFixed(
          model,
          rows.map(({ variance }) => variance[state]),
        ),
      ),
    );
  } finally {
    estimator.free();
  }
}

function check({ model, data }) {
  const attempt = (call, work) => {
    try {
      return unlessRefused(work);
    } catch (error) {
      throw error.name === "AssertionError" ? error : new Error(`${call}: ${error.message}`);
    }
  };
  const shape = attempt("validate", () => validate(model));
  const result = attempt("estimate", () => estimate(model, data));
  assert.ok(shape || !result, "estimate accepts a model that validate refuses");
  if (result) {
    const variances = result.variance.map((values) => onceFixed(model, values));
    assertNotSilent("estimate", result, result.x, variances);
  }
  const simulation = attempt("simulate", () => simulate(model, { steps: ROWS, seed: 1 }));
  if (simulation) assertNotSilent("simulate", simulation, [...simulation.truth, ...simulation.data.y]);
  const designed = attempt("design", () => design(model));
  if (designed)
    assertNotSilent(
      "design",
      { warnings: [], ...designed },
      [designed.D.flat(2), designed.K.flat(2)],
      [designed.variance],
    );
  const fitted = attempt("fit", () => fit(model, data, { free: ["Q", "R[0][0]"] }));
  if (fitted) assertNotSilent("fit", fitted, [fitted.parameters.map(({ value }) => value)]);
  attempt("createEstimator", () => stream(model, data));
  return result !== undefined;
}

function target(kind, { model, data }): Target {
  const route = fc.array(fc.noBias(fc.nat(999)), { minLength: 1, maxLength: 4 });
  const mutation = fc.tuple(fc.constantFrom("model", "model", "model", "data"), route, changes);
  const cases = fc.noBias(fc.array(mutation, { minLength: 1, maxLength: 3 })).map((mutations) => {
    const input = { model: { kind, ...model }, data };
    for (const [part, ...how] of mutations) input[part] = mutate(input[part], ...how);
    return input;
  });
  return { cases, check };
}

export const MODEL_TARGETS = Object.fromEntries(
  Object.entries(SOUND).map(([kind, sound]) => [kind, target(kind, sound)]),
);
