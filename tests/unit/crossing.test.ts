// A model goes into wasm as packed numbers, and is kept there for the next call. A result comes out through
// the collector. `validate` and streams use neither, so they and sums by hand say what to expect.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { before, test } from "node:test";
import {
  createEstimator,
  estimate,
  estimateMany,
  init,
  resumeEstimator,
  simulate,
  validate,
} from "../../web/src/api/index.ts";

const KINDS = JSON.parse(readFileSync(new URL("../fixtures/kinds.json", import.meta.url), "utf8"));
const walk = (r) => ({ kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[r]], x0: [0], P0: [[3]] });
/** P⁻ = 4, so the first estimate of a `walk` is 4 / (4 + R) of the measurement. */
const first = (model) => Number(estimate(model, { y: [[12]] }).x[0][0].toFixed(12));

before(() => init());

function streamed(model, data, outputs) {
  const stream = createEstimator(model, outputs);
  const column = (series, t) => series?.map((channel) => channel[t]);
  const rows = Array.from(data.y[0], (_, t) =>
    stream.step({ y: column(data.y, t), u: column(data.u, t), v: column(data.v, t), time: data.time?.[t] }),
  );
  return [...rows.filter(Boolean), ...stream.finish()];
}

function assertRows(result, rows) {
  const at = (trace, t) => (trace instanceof Float64Array ? trace[t] : trace.map((part) => at(part, t)));
  assert.equal(result.x[0].length, rows.length);
  for (const { row, ...traces } of rows) {
    for (const [name, values] of Object.entries(traces))
      assert.deepEqual(at(result[name], row), values, name);
  }
}

function refusalOf(call) {
  try {
    call();
  } catch ({ path, code, text }) {
    return { path, code, text };
  }
  assert.fail("It was accepted.");
}

test("a model that is changed in place is read anew", () => {
  const model = walk(4);
  assert.deepEqual([first(model), first(model)], [6, 6]);
  model.R[0][0] = 8;
  assert.equal(first(model), 4);
  model.R = [[[2]]];
  assert.equal(first(model), 8);
  model.R[0][0][0] = 12;
  assert.equal(first(model), 3);
  model.gate = 2;
  assert.equal(first(model), 0);
  delete model.gate;
  model.x0 = Float64Array.of(4);
  assert.equal(first(model), 6);
  model.x0[0] = Number.NaN;
  for (const _ of [1, 2]) assert.throws(() => first(model), { path: "x0" });
});

test("a formula or a parameter that is changed in place is read anew", () => {
  const { F: _, H: __, ...noises } = walk(4);
  const model = {
    ...noises,
    kind: "nonlinear",
    states: ["位"],
    parameters: { a: 0 },
    next: ["位+a"],
    measure: ["位"],
  };
  assert.equal(first(model), 6);
  model.parameters.a = 2;
  assert.equal(first(model), 7);
  model.next[0] = "位-a";
  assert.equal(first(model), 5);
});

test("models may take turns, and a kept one gives its warnings each time", () => {
  for (const count of [2, 4, 5, 9]) {
    for (let call = 0; call < 4 * count; call++) {
      const r = 1 + ((call * call) % count);
      assert.equal(first(walk(r)), Number((48 / (4 + r)).toFixed(12)));
    }
  }
  const R = [
    [1, 0.5],
    [0.500001, 1],
  ];
  for (const _ of [1, 2]) {
    const { warningDetails } = estimate({ ...walk(1), H: [[1], [1]], R }, { y: [[1], [1]] });
    assert.equal(warningDetails.pop().code, "mended");
  }
});

test("every kind gives the rows of its stream, whether its model is new or kept", () => {
  for (const model of KINDS) {
    for (const seed of [1, 2]) {
      const { data } = simulate(model, { steps: 30, seed });
      assertRows(estimate(model, data, { signal: true }), streamed(model, data, { signal: true }));
    }
  }
});

test("calls inside a getter or a callback leave the call around them whole", () => {
  const others = () => [1, 2, 3, 5, 6, 7].map((r) => first(walk(r)));
  const { P0, ...rest } = walk(4);
  const model = Object.defineProperty(rest, "P0", { enumerable: true, get: () => others() && P0 });
  assert.equal(first(model), 6);
  const { data } = simulate(walk(4), { steps: 5000, seed: 1 });
  assertRows(estimate(walk(4), data, { onProgress: others }), streamed(walk(4), data));
});

test("a packed model is refused in the words of one that is not packed", () => {
  const loop = [];
  loop.push(loop);
  const values = [
    ...[
      null,
      true,
      "",
      "x\ud800𝑥",
      () => 1,
      Symbol("s"),
      1n,
      -0,
      Number.NaN,
      {},
      { a: [1] },
      loop,
      [],
      [[]],
      [[[]]],
    ],
    ...[[[1, 2]], [[1], []], [[[1]], [[1, 2]]], [[[1]], [[Number.POSITIVE_INFINITY]]], [[[1, 1]], [[1, 1]]]],
    ...[[new BigInt64Array(1)], [new DataView(new ArrayBuffer(8))], Array(3e7), [[[[[[[[[[1]]]]]]]]]]],
  ];
  const faulty = ["kind", "F", "R", "x0", "P0"].flatMap((name) =>
    values.map((it) => ({ ...walk(1), [name]: it })),
  );
  for (const model of [...faulty, undefined, null, 1, "kalman", [], {}, { ...walk(1), "é\ud800": 1 }]) {
    assert.deepEqual(
      refusalOf(() => first(model)),
      refusalOf(() => validate(model)),
    );
  }
});

test("a long result arrives whole, with its matrices, in new arrays or in old ones", () => {
  const F = [
    [0.9, 0.2],
    [0, 0.5],
  ];
  const outputs = { gain: true, covariance: true };
  // At the longest lag, the first pieces have innovations and no estimates.
  for (const lag of [0, 3, 2500, -2]) {
    const model = { kind: "kalman", F, G: [[1], [1]], H: [[1, 0]], Q: [[1]], R: [[1]], lag };
    const draw = (seed) => simulate(model, { steps: 4500, seed, faults: { dropoutRate: 0.1 } }).data;
    const rows = streamed(model, draw(1), outputs);
    assertRows(estimate(model, draw(1), outputs), rows);
    const reuse = estimate(model, draw(2), outputs);
    const found = estimate(model, draw(1), { ...outputs, reuse });
    assertRows(found, rows);
    assert.equal(found.covariance[1][0], reuse.covariance[1][0]);
  }
});

test("each channel has a buffer of its own, which can be transferred", () => {
  const records = Array(6).fill({ y: [Array(20).fill(1)] });
  const results = [estimate(walk(4), records[0]), ...estimateMany(walk(4), records)];
  const channels = results.flatMap((it) => [it.x, it.variance, it.innovation, it.innovationVariance].flat());
  const copies = channels.map((channel) => channel.slice());
  assert.deepEqual(
    channels.map(({ buffer }) => new Float64Array(buffer)),
    copies,
  );
  assert.deepEqual(structuredClone(channels, { transfer: channels.map(({ buffer }) => buffer) }), copies);
  assert.equal(first(walk(4)), 6);
});

test("a stream's log-likelihood is up to date whenever it is read, saved or ended", () => {
  // The first innovation is 4, with the variance 8.
  const expected = -(Math.log(2 * Math.PI * 8) + 2) / 2;
  const ways = [
    (it) => it,
    (it) => resumeEstimator(it.save()),
    (it) => it.finish() && it,
    (it) => it.free() ?? it,
  ];
  for (const way of ways) {
    const stream = createEstimator(walk(4));
    assert.throws(() => stream.step([Number.POSITIVE_INFINITY]), { path: "y", code: "not-finite" });
    assert.equal(stream.step([4]).row, 0);
    assert.ok(Math.abs(way(stream).logLikelihood - expected) < 1e-12);
  }
});

test("a covariance in a list is judged as it is alone", () => {
  const R = Array.from({ length: 12 }, (_, i) => Array.from({ length: 12 }, (_, j) => Number(i === j)));
  const { data } = simulate({ ...walk(1), H: Array(12).fill([1]), R }, { steps: 300, seed: 3 });
  const verdict = (Q) => {
    try {
      return estimate({ ...walk(1), G: [[1, 1, 1]], Q }, { y: [[1]] })
        .warningDetails.map(({ code }) => code)
        .join();
    } catch ({ code }) {
      return code;
    }
  };
  const verdicts = new Set();
  for (let t = 0; t < 300; t++) {
    // A Gram matrix of rank 0 to 3 in wild units, with one correlation moved by between 1e-17 and 0.1.
    const draw = (index) => data.y[index][t] - data.y[11][t];
    const root = [0, 1, 2].map((i) =>
      Array.from({ length: t % 4 }, (_, k) => draw(3 * i + k) * 1e50 ** (i - 1)),
    );
    const Q = root.map((a) => root.map((b) => a.reduce((sum, value, k) => sum + value * b[k], 0)));
    Q[1][2] *= 1 + 10 ** -(1 + (t % 17));
    Q[2][1] = Q[1][2];
    assert.equal(verdict([Q]), verdict(Q), JSON.stringify(Q));
    verdicts.add(verdict(Q));
  }
  assert.deepEqual([...verdicts].sort(), ["", "mended", "not-covariance"]);
});

test("a kept model with the automatic start begins as its stream does", () => {
  const { x0: _, P0: __, ...model } = walk(4);
  for (const f of [0.5, 0.5, 1, 1, 0.5]) {
    model.F[0][0] = f;
    // Stationary, P⁻ = 4/3 and the gain is 1/4. Diffuse, the gain is 1.
    assert.equal(first(model), f === 1 ? 12 : 3);
    assertRows(estimateMany(model, [{ y: [[1, 2, 3]] }])[0], streamed(model, { y: [[1, 2, 3]] }));
  }
});
