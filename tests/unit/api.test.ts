import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { engineMemory } from "../../web/src/api/engine.ts";
import {
  createEstimator,
  estimate,
  estimateMany,
  FilterlabError,
  init,
  simulate,
  validate,
} from "../../web/src/api/index.ts";

const level = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[4]], x0: [0], P0: [[3]] };
const tracker = {
  kind: "conditional",
  F: [
    [1, 1],
    [0, 0.9],
  ],
  B: [[0], [1]],
  H: [[1, 0]],
  Q: [
    [0.1, 0],
    [0, 0.1],
  ],
  R: [[2]],
  M: [[2]],
  Ru: [[0.5]],
  x0: [0, 0],
  P0: [
    [1, 0],
    [0, 1],
  ],
};

function assertRefused(call, path, message = /./) {
  assert.throws(call, (error) => {
    assert.ok(error instanceof FilterlabError && error instanceof Error, String(error));
    assert.equal(error.path, path, error.message);
    assert.match(error.message, message);
    assert.match(error.text.zh, /\p{Script=Han}/u);
    return true;
  });
}

test("a call before init says what to do, and a failed init can be tried again", async () => {
  assertRefused(() => validate(level), "init", /await init\(\)/);
  await assert.rejects(init(new Response("", { status: 404 })), /404/);
  await Promise.all([init(), init()]);
  assert.deepEqual(validate(tracker), { x: 2, y: 1, u: 0, v: 1 });
});

test("the reference cases pass through the package", () => {
  const folder = new URL("../reference/", import.meta.url);
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".json"))) {
    for (const reference of [JSON.parse(readFileSync(new URL(file, folder), "utf8"))].flat()) {
      const { expect, rows, rtol, atol, deviations = 0 } = reference;
      const result = estimate(reference.model, reference.data, reference.options);
      for (const [name, wanted] of Object.entries(expect)) {
        const check = (found, value, slack = 0) =>
          assert.ok(Math.abs(found - value) <= atol + rtol * Math.abs(value) + slack, `${file}: ${name}`);
        const found = name.split(".").reduce((part, key) => part[key], result);
        if (typeof wanted === "number") check(found, wanted);
        for (let i = 0; i < wanted.length; i++) {
          // A forecast has rows of its own.
          const [from, to] = name.includes(".") ? [0, wanted[i].length] : rows;
          for (let t = from; t < to; t++) {
            check(found[i][t], wanted[i][t], name === "x" ? deviations * expect.variance[i][t] ** 0.5 : 0);
          }
        }
      }
    }
  }
});

test("many records give a result each, and a refusal names its record", () => {
  // P⁻ = 4 and R = 4, so the gain is 1/2.
  const model = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[4]], x0: [0], P0: [[3]] };
  const records = [2, 4, 6, 8, 10].map((y) => ({ y: [[y, null]] }));
  const found = estimateMany(model, [...records, { y: [[12]], dt: 1 }]);
  assert.deepEqual(
    found.map(({ x, warnings }) => [Number(x[0].at(-1).toFixed(12)), warnings.length]),
    [
      [1, 0],
      [2, 0],
      [3, 0],
      [4, 0],
      [5, 0],
      [6, 1],
    ],
  );
  assert.throws(() => estimateMany(model, [records[0], { y: [["1"]] }]), {
    path: "records[1].y",
    code: "shape",
    message: /^In records\[1\]: y\[0\]\[0\] must be a number/,
  });
  assert.throws(() => estimateMany(model, [records[0], { y: [[1], [2]] }]), { path: "records[1].y" });
  assert.throws(() => estimateMany(model, records[0]), { path: "records" });
});

test("null, NaN and typed arrays all serve as data", () => {
  // P⁻ = 4 and R = 4, so the gain is 1/2; then the gap carries the estimate on.
  for (const y of [
    [6, null],
    [6, Number.NaN],
    Float64Array.of(6, Number.NaN),
    Float32Array.of(6, Number.NaN),
  ]) {
    const { x, variance, innovation, gain, warnings } = estimate(level, { y: [y] }, { gain: true });
    const rounded = [x[0], variance[0], innovation[0], gain[0][0]].map((values) =>
      [...values].map((value) => Number(value.toFixed(12))),
    );
    assert.deepEqual(rounded, [
      [3, 3],
      [2, 3],
      [6, Number.NaN],
      [0.5, 0],
    ]);
    assert.ok(x[0] instanceof Float64Array);
    assert.deepEqual(warnings, []);
  }
});

test("what only JavaScript can get wrong is refused by name, and the module goes on", () => {
  const cyclic = [];
  cyclic.push(cyclic);
  const y = [[1, 2]];
  const before = estimate(level, { y });
  assertRefused(() => estimate(undefined, { y }), "model");
  assertRefused(() => estimate({ ...level, Q: [[Number.NaN]] }, { y }), "Q", /Q\[0\]\[0\] is NaN/);
  assertRefused(() => estimate({ ...level, F: [[1n]] }, { y }), "F");
  assertRefused(() => estimate({ ...level, F: cyclic }, { y }), "F", /contains itself/);
  assertRefused(() => estimate({ ...level, F: Array(1e9) }, { y }), "F", /too large/);
  assertRefused(() => estimate(level), "y");
  assertRefused(() => estimate(level, { y: [1, 2] }), "y", /list of channels/);
  assertRefused(() => estimate(level, { y: [[1, ""]] }), "y", /y\[0\]\[1\]/);
  assertRefused(() => estimate(level, { y: [[1, Number.POSITIVE_INFINITY]] }), "y", /row 1/);
  assertRefused(() => estimate(level, { y: [Array(1e9)] }), "y", /limit/);
  assertRefused(() => estimate(level, { y }, { gains: true }), "gains", /mean "gain"/);
  assertRefused(() => simulate(level, { steps: 2.5 }), "steps");
  assertRefused(() => simulate(level, { steps: 5, seed: 0.5 }), "seed");
  assertRefused(() => simulate(level, { steps: 5, faults: { dropoutRate: 2 } }), "faults.dropoutRate");
  assertRefused(() => simulate({ ...level, F: [[1e30]] }, { steps: 50, seed: 1 }), "steps", /overflows/);
  assert.deepEqual(estimate(level, { y }), before);
});

test("a result too large for memory is refused before anything is allocated", async () => {
  const memory = engineMemory();
  const identity = Array.from({ length: 100 }, (_, i) =>
    Array.from({ length: 100 }, (_, j) => Number(i === j)),
  );
  const model = { ...level, F: identity, Q: identity, P0: identity, H: [identity[0]], x0: identity[0] };
  assertRefused(
    () => estimate(model, { y: [new Float64Array(1e5)] }, { covariance: true }),
    "y",
    /MB of memory/,
  );
  assert.ok(memory.buffer.byteLength < 50e6);
});

test("a seed fixes a run, and a run with no seed reports the one it drew", () => {
  const [first, second] = [simulate(tracker, { steps: 20 }), simulate(tracker, { steps: 20 })];
  assert.notDeepEqual(first.truth, second.truth);
  assert.deepEqual(simulate(tracker, { steps: 20, seed: first.seed }), first);
});

test("a long result, which crosses in pieces, equals the stream's rows", () => {
  const { data } = simulate(tracker, { steps: 5000, seed: 1, faults: { dropoutRate: 0.1 } });
  for (const lag of [-2, 0, 3]) {
    const fractions = [];
    const batch = estimate({ ...tracker, lag }, data, {
      covariance: true,
      onProgress: (done) => fractions.push(done),
    });
    assert.ok(fractions.length > 1 && fractions.at(-1) === 1);

    const estimator = createEstimator({ ...tracker, lag }, { covariance: true });
    const given = Array.from(data.y[0], (y, t) => estimator.step({ y: [y], v: [data.v[0][t]] }));
    const rows = [...given.filter(Boolean), ...estimator.finish()];
    assert.equal(rows.length, 5000);
    const at = (trace, t) => (trace instanceof Float64Array ? trace[t] : trace.map((inner) => at(inner, t)));
    for (const { row, ...traces } of rows) {
      for (const [name, values] of Object.entries(traces)) assert.deepEqual(values, at(batch[name], row));
    }
    assert.equal(estimator.logLikelihood, batch.logLikelihood);
    assertRefused(() => estimator.step({ y: [1], v: [1] }), "estimator");
  }
});

test("an overflow is named by its row in the record, not in its piece", () => {
  // The variance is 3 · 1.21^(t + 1).
  const { warningDetails } = estimate({ ...level, F: [[1.1]], Q: [[0]] }, { y: [Array(5000).fill(null)] });
  assert.equal(warningDetails[0].step, Math.floor(Math.log(Number.MAX_VALUE / 3) / Math.log(1.21)));
});

test("reuse writes into the arrays that fit, and replaces the rest", () => {
  const old = estimate(level, { y: [[1, 2, 3]] });
  const reused = estimate(level, { y: [[4, 5, 6]] }, { reuse: { ...old, variance: old.x } });
  assert.equal(reused.x[0], old.x[0]);
  assert.deepEqual(reused, estimate(level, { y: [[4, 5, 6]] }));
  assert.deepEqual(estimate(level, { y: [[4]] }, { reuse: old }), estimate(level, { y: [[4]] }));
});

test("ten thousand calls, and a long stream, do not grow the wasm memory", async () => {
  const memory = engineMemory();
  const { data } = simulate(tracker, { steps: 20, seed: 1 });
  const stream = createEstimator({ ...level, lag: 10 });
  const work = (calls) => {
    for (let call = 0; call < calls; call++) {
      estimate({ ...tracker, lag: [0, 2, -2, "all"][call % 4] }, data);
      assert.throws(() => estimate({ ...tracker, R: [[-1]] }, data));
      createEstimator(level).free();
      for (let row = 0; row < 10; row++) stream.step([(call + row) % 7 ? row : null]);
    }
  };
  work(100);
  const bytes = memory.buffer.byteLength;
  work(10_000);
  assert.equal(memory.buffer.byteLength, bytes);
});
