import assert from "node:assert/strict";
import { test } from "node:test";
import { estimate, fit, init, simulate } from "../../web/src/api/index.ts";
import { NILE_FLOW, NILE_MODEL } from "../support/nile.ts";

await init();
const nile = { y: [NILE_FLOW] };

test("the Nile is fitted from Q = R = 1, and the given model is left alone", () => {
  const one = [[1]];
  const start = { ...NILE_MODEL, F: one, H: one, Q: one, R: one, lag: "all" };
  const { model, logLikelihood, converged, parameters } = fit(start, nile, { free: ["Q", "R"] });
  assert.ok(converged);
  assert.ok(Math.abs(model.Q[0][0] / 1469 - 1) < 0.001 && Math.abs(model.R[0][0] / 15099 - 1) < 0.001);
  assert.deepEqual([one, model.F, model.lag], [[[1]], [[1]], "all"]);
  assert.deepEqual(
    parameters.map(({ name, start }) => [name, start]),
    [
      ["Q[0][0]", 1],
      ["R[0][0]", 1],
    ],
  );
  assert.ok(Math.abs(estimate(model, nile).logLikelihood - logLikelihood) < 1e-9);
});

test("single entries land in their places, mirrored in a covariance only", () => {
  const identity = [
    [1, 0],
    [0, 1],
  ];
  const start = {
    kind: "kalman",
    F: [
      [0.5, 0],
      [0, 0.5],
    ],
    H: identity,
    Q: identity,
    R: identity,
    x0: [0, 0],
    P0: identity,
  };
  const world = {
    ...start,
    F: [
      [0.5, 0.4],
      [0, 0.5],
    ],
    Q: [
      [1, 0.6],
      [0.6, 1],
    ],
    x0: [0, 30],
  };
  const { data } = simulate(world, { steps: 300, seed: 1, faults: { dropoutRate: 0.1 } });
  const { model, parameters, logLikelihood } = fit(start, data, { free: ["Q[1][0]", "F[0][1]", "x0[1]"] });
  const [q, f, x] = parameters.map(({ value }) => value);
  assert.deepEqual(model, {
    ...start,
    F: [
      [0.5, f],
      [0, 0.5],
    ],
    Q: [
      [1, q],
      [q, 1],
    ],
    x0: [0, x],
  });
  assert.ok(logLikelihood > estimate(world, data).logLikelihood);
});

test("with free left out, the noises are fitted", () => {
  assert.deepEqual(fit(NILE_MODEL, nile), fit(NILE_MODEL, nile, { free: ["Q", "R"] }));
});

test("a refusal names its field, and the module works on", () => {
  for (const options of [{ free: "Q" }, { free: [] }, { free: [1] }, { free: ["S"] }]) {
    assert.throws(() => fit(NILE_MODEL, nile, options), { path: "free" });
  }
  assert.throws(() => fit(NILE_MODEL, nile, { fre: ["Q"] }), { path: "fre", message: /Did you mean "free"/ });
  assert.throws(() => fit({ ...NILE_MODEL, R: [[-1]] }, nile, { free: ["R"] }), { path: "R" });
  assert.ok(fit(NILE_MODEL, nile, { free: ["R"] }).converged);
});

test("a wiener model whose every trial would need a long design is refused at once", () => {
  const model = { kind: "wiener", F: [[0.5]], H: [[1]], Q: [[1]], R: [[1]], delay: 129 };
  const data = { y: [[1, 3, 2, 5, 1, 0, -2, 1]] };
  assert.throws(() => fit({ ...model, S: [[0.1]] }, data, { free: ["R"] }), { path: "delay", code: "limit" });
  assert.ok(Number.isFinite(fit(model, data, { free: ["R"] }).logLikelihood));
});
