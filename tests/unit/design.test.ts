import assert from "node:assert/strict";
import { test } from "node:test";
import { createEstimator, design, estimate, frequencyResponse, init } from "../../web/src/api/index.ts";
import { filterEquation, polynomial } from "../../web/src/panels/design/equations.ts";

await init();

// With Q = 1 and R = 2 the steady Kalman gain is 1/2: x̂(t) = (x̂(t−1) + y(t)) / 2.
const walk = { kind: "wiener", F: [[1]], H: [[1]], Q: [[1]], R: [[2]] };

test("the design of a random walk is exponential smoothing", () => {
  const { recursion: _, ...designed } = design(walk);
  assert.deepEqual(designed, {
    A: [[[1]], [[-1]]],
    B: [[[0]], [[1]]],
    D: [[[1]], [[-0.5]]],
    K: [[[0.5]]],
    rightA: [[[1]], [[-1]]],
    rightD: [[[1]], [[-0.5]]],
    rightK: [[[0.5]]],
    leftD: [[[1]], [[-0.5]]],
    leftK: [[[0.5]]],
    denominator: [1, -0.5],
    poles: [{ re: 0.5, im: 0 }],
    innovationCovariance: [[4]],
    variance: [1],
    covariance: [[1]],
  });
  const published = { ...walk, method: "published" };
  const { x, v, steadyVariance } = estimate(published, { y: [[2, 5]] });
  assert.deepEqual([[...x[0]], [...v[0]], [...steadyVariance]], [[1, 3], [1, 2], [1]]);
  assert.deepEqual(createEstimator(published).step([2]).x, [1]);
});

test("by default its first rows have a gain of their own", () => {
  // The first reading stands alone, with variance 2. The second has the gain 3 / (3 + 2).
  const { x, variance } = estimate(walk, { y: [[2, 5]] });
  const rounded = (values) => Array.from(values, (value) => Number(value.toFixed(12)));
  assert.deepEqual([...rounded(x[0]), ...rounded(variance[0])], [2, 3.8, 2, 1.2]);
});

test("its frequency response is 1 / (2 − q⁻¹)", () => {
  const { frequency, gain, phase, zeros } = frequencyResponse(walk, { points: 3 });
  const expected = [0, 0.25, 0.5, 1, 1 / Math.sqrt(5), 1 / 3, 0, -Math.atan(0.5), 0];
  for (const [at, value] of [...frequency, ...gain, ...phase].entries()) {
    assert.ok(Math.abs(value - expected[at]) < 1e-14, `${at}: ${value}`);
  }
  assert.deepEqual(zeros, []);
});

test("bad options are refused by name", () => {
  assert.throws(() => design({ kind: "adaptive", order: 1 }), { path: "kind" });
  assert.throws(() => design(walk, { factor: { D: [[[1]], [[2]]], innovationCovariance: [[1]] } }), {
    path: "factor",
  });
  assert.throws(() => design(walk, { factor: { D: [[[1]]] } }), { path: "factor.innovationCovariance" });
  assert.throws(() => frequencyResponse(walk, { state: 1 }), { path: "state" });
  assert.throws(() => frequencyResponse(walk, { points: 1e9 }), { path: "points" });
});

test("equations carry signs and exponents, and mark what they leave out", () => {
  const { tex } = filterEquation(design(walk), { symbol: "x", lag: 0, state: 0, channel: 0 });
  assert.equal(tex, "{(}1-0.5q^{-1}{)}\\,{\\hat{x}(t\\mid t)}={(}0.5{)}\\,{y(t)}");
  const scalars = (values) => polynomial(values.map((value) => [[value]]));
  assert.equal(scalars([0, -1, 0, 2e-9]).tex, "-q^{-1}+2{\\times}10^{-9}q^{-3}");
  const long = scalars(Array.from({ length: 50 }, (_, power) => (power < 40 ? 0.1 : 3)));
  assert.ok(long.abridged && long.tex.startsWith("\\cdots +3q^{-40}+"));
});
