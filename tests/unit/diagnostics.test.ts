import assert from "node:assert/strict";
import { test } from "node:test";
import {
  countMonteCarloParts,
  diagnose,
  errorAgainstLag,
  init,
  mergeMonteCarloParts,
  monteCarlo,
  monteCarloPart,
  referenceErrors,
  rmsError,
  simulate,
} from "../../web/src/api/index.ts";
import { NILE_FLOW, NILE_MODEL } from "../support/nile.ts";

await init();

/** Its steady gain is ½ and its filtered variance 1. */
const level = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[2]], x0: [0], P0: [[1]] };

function assertNear(actual, expected, share) {
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not within ${share} of ${expected}`);
}

test("real data get a verdict, and nothing that needs the truth", () => {
  const found = diagnose(NILE_MODEL, { y: [NILE_FLOW] });
  assert.equal(found.verdict.code, "consistent");
  assert.deepEqual(
    ["nees", "coverage", "rms"].filter((name) => name in found),
    [],
  );
  assert.equal(diagnose({ ...NILE_MODEL, R: [[1500]] }, { y: [NILE_FLOW] }).verdict.code, "overconfident");
});

test("the raw sensor and the optimum have the errors of theory", () => {
  const run = simulate(level, { steps: 20_000, seed: 1 });
  const { sensor, optimum, expected } = referenceErrors(level, run);
  assertNear(sensor[0], Math.SQRT2, 0.02);
  assertNear(optimum[0], 1, 0.02);
  assertNear(expected[0], 1, 1e-9);
  assert.deepEqual(rmsError(run.data.y, run.truth), sensor);
  assert.deepEqual(referenceErrors(level, run, { faults: { bias: 1 } }).optimum, [Number.NaN]);
});

test("the optimum of a self-tuning world is the estimator that is told its truth", () => {
  // A white signal of variance 3 in noise of variance 1 leaves an error variance of 3 · 1 ÷ (3 + 1).
  const one = [[[1]]];
  const truth = { signal: { A: [[[1]], [[0]]], C: one, Q: [[3]] }, channel: { Q: [[1]] } };
  const world = { kind: "self-tuning", signal: { order: 1 }, channel: { P: one, B: one, R: one }, truth };
  const { sensor, expected } = referenceErrors(world, simulate(world, { steps: 5000, seed: 1 }));
  assertNear(expected[0] ** 2, 0.75, 1e-9);
  assertNear(sensor[0], 1, 0.04);
});

test("the optimum follows the lag, and is known only while the world's model stays true", () => {
  const { x0, P0, ...matrices } = level;
  const wiener = { ...matrices, kind: "wiener", lag: 5 };
  const driven = { ...level, B: [[1]] };
  const variance = (world, options?) =>
    referenceErrors(world, simulate(world, { steps: 50, seed: 1 }), options).expected[0] ** 2;
  // A prediction adds Q to the filter's variance of 1.
  assertNear(variance(wiener, { lag: -1 }), 2, 0.05);
  assertNear(variance(wiener), 1, 0.05);
  for (const faults of [{ dropoutRate: 0.1 }, { actuatorGain: 2 }])
    assertNear(variance(level, { faults }), 1, 1e-9);
  const unknown = [
    variance(driven, { faults: { actuatorGain: 2 } }),
    variance(wiener, { faults: { outlierRate: 0.1 } }),
    variance({ kind: "adaptive", order: 1 }),
  ];
  assert.deepEqual(unknown, [Number.NaN, Number.NaN, Number.NaN]);
});

test("the learning kinds are tested and studied too", () => {
  const one = [[[1]]];
  const signal = { A: [[[1]], [[-0.8]]], C: one, Q: [[1]] };
  const channel = { P: one, B: one, R: one };
  const world = { kind: "deconvolution", signal, channel: { ...channel, Q: [[1]] } };
  const run = simulate(world, { steps: 400, seed: 1 });
  const [optimum] = referenceErrors(world, run).expected;
  for (const model of [
    { kind: "adaptive", order: 1 },
    { kind: "self-tuning", signal: { order: 1 }, channel },
  ]) {
    const { nis, whiteness } = diagnose(model, run.data, { from: 200 });
    assertNear(nis.mean, 1, 0.25);
    assert.equal(whiteness.degrees, 20);
    assertNear(monteCarlo(model, { runs: 4, steps: 400, seed: 1, world }).rms[0], optimum, 0.25);
  }
});

test("error against lag follows the closed form", () => {
  const { data, truth } = simulate(level, { steps: 20_000, seed: 2 });
  const { claimed, rms } = errorAgainstLag(level, data, { lags: [-3, 0, 1, 40], truth });
  // Each step ahead adds Q. Each later row takes off a quarter of what the one before did, from ¼ on.
  for (const [index, variance] of [4, 1, 3 / 4, 2 / 3].entries()) {
    assertNear(claimed[0][index] ** 2, variance, 1e-3);
    assertNear(rms[0][index] ** 2, variance, 0.05);
  }
});

test("parts that crossed between threads merge into the same study, warnings included", () => {
  const growing = { ...level, F: [[1.5]] };
  for (const [model, faults] of [[level], [level, { dropoutRate: 0.2 }], [growing]]) {
    const options = { runs: 70, steps: 100, seed: 3, faults };
    const length = countMonteCarloParts(options.runs);
    const parts = Array.from({ length }, (_, index) =>
      structuredClone(monteCarloPart(model, index, options)),
    );
    const whole = monteCarlo(model, options);
    assert.deepEqual(mergeMonteCarloParts(model, parts, options), whole);
    assert.equal(whole.warnings.length > 0, model === growing);
  }
});

test("a study with no seed reports the one that repeats it", () => {
  const first = monteCarlo(level, { runs: 3, steps: 5 });
  assert.deepEqual(monteCarlo(level, { runs: 3, steps: 5, seed: first.seed }), first);
});

test("refusals name their field", () => {
  const data = { y: [[1, 2, 3]] };
  const study = { runs: 20, steps: 5, seed: 1 };
  const calls = [
    ["truth", () => diagnose(level, data, { truth: [[1, 2]] })],
    ["truth", () => rmsError([[1]], [1])],
    ["confidence", () => diagnose(level, data, { confidence: 95 })],
    ["lags", () => errorAgainstLag(level, data, { lags: [0.5] })],
    ["runs", () => monteCarlo(level, { ...study, runs: 10_001 })],
    ["runs", () => countMonteCarloParts(-1)],
    ["world.R", () => monteCarlo(level, { ...study, world: { ...level, R: [[-1]] } })],
    ["part", () => monteCarloPart(level, 2, study)],
    ["seed", () => monteCarloPart(level, 0, { runs: 20, steps: 5 })],
    ["parts", () => mergeMonteCarloParts(level, [monteCarloPart(level, 0, study)], study)],
  ];
  for (const [path, call] of calls) assert.throws(call, { name: "FilterlabError", path });
});
