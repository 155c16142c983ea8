// No exception from JavaScript may leave the module damaged.

import assert from "node:assert/strict";
import { before, test } from "node:test";
import { engineMemory } from "../../web/src/api/engine.ts";
import * as api from "../../web/src/api/index.ts";
import { assertFilteredNile, NILE_FLOW, NILE_MODEL } from "../support/nile.ts";

const { createEstimator, estimate, init } = api;
const data = { y: [NILE_FLOW] };
const fault = new Error("The caller's own fault");
const raise = () => {
  throw fault;
};
const detach = (values) => structuredClone(values, { transfer: [values.buffer] }) && values;

before(() => init());

/** Ways to make a list or an object throw when it is read. */
const SPOILERS = {
  "a getter": (value) =>
    Object.defineProperty(value, Object.keys(value)[0], { get: raise, enumerable: true }),
  "a proxy": (value) => new Proxy(value, { get: raise, ownKeys: raise, getPrototypeOf: raise }),
  "a revoked proxy": (value) => {
    const { proxy, revoke } = Proxy.revocable(value, {});
    revoke();
    return proxy;
  },
  "a detached array": () => detach(new Float64Array(3)),
};

/** Copies of `value`, in each of which another of its lists or objects is spoiled. */
function* spoiledCopies(value, spoil) {
  if (typeof value !== "object" || Object.keys(value).length === 0) return;
  const copy = () => (Array.isArray(value) ? [...value] : { ...value });
  yield [spoil(copy())];
  for (const [key, part] of Object.entries(value)) {
    for (const [spoiled] of spoiledCopies(part, spoil)) yield [Object.assign(copy(), { [key]: spoiled })];
  }
}

function assertSound(stream) {
  assertFilteredNile(estimate(NILE_MODEL, data).x[0]);
  assertFilteredNile(NILE_FLOW.map((flow) => stream.step([flow]).x[0]));
}

for (const [name, spoil] of Object.entries(SPOILERS)) {
  test(`${name}, in any argument of any function, harms neither the module nor an open stream`, () => {
    const stream = createEstimator(NILE_MODEL);
    const functions = Object.values(api).filter((value) => ![init, api.FilterlabError].includes(value));
    let failures = 0;
    for (const call of functions) {
      for (const [args] of spoiledCopies([NILE_MODEL, data, { free: ["Q"] }], spoil)) {
        try {
          call(...args);
        } catch (error) {
          assert.notEqual(error.code, "internal", `${call.name}: ${error.message}`);
          failures += 1;
        }
      }
    }
    assert.ok(failures > 100);
    assertSound(stream);
  });
}

test("hundreds of exceptions in the middle of a run leak no memory", () => {
  const stream = createEstimator(NILE_MODEL);
  const long = { y: [new Float64Array(50_000)] };
  for (let attempt = 0; attempt < 300; attempt++) {
    const result = new Float64Array(50_000);
    Object.defineProperty(result, "set", { value: raise });
    assert.throws(() => estimate(NILE_MODEL, long, { reuse: { x: [result] } }), fault);
  }
  // Each of them held 0.4 MB of data.
  assert.ok(engineMemory().buffer.byteLength < 20e6);
  assertSound(stream);
});

test("a call that fails inside a callback leaves the call around it whole", () => {
  const stream = createEstimator(NILE_MODEL);
  const long = { y: [Array(500).fill(NILE_FLOW).flat()] };
  let calls = 0;
  const onProgress = () => {
    const result = Object.defineProperty(new Float64Array(100), "set", { value: raise });
    assert.throws(() => estimate(NILE_MODEL, data, { reuse: { x: [result] } }), fault);
    calls += 1;
  };
  assertFilteredNile(estimate(NILE_MODEL, long, { onProgress }).x[0].subarray(0, 100));
  assert.ok(calls > 0);
  assert.throws(() => estimate(NILE_MODEL, long, { onProgress: raise }), fault);
  assertSound(stream);
});

test("a detached array is refused under its own name", () => {
  const gone = detach(new Float64Array(100));
  const stream = createEstimator(NILE_MODEL);
  for (const [path, call] of [
    ["y", () => estimate(NILE_MODEL, { y: [gone] })],
    ["y", () => estimate(NILE_MODEL, { y: [detach(new Float32Array(100))] })],
    ["sd", () => estimate(NILE_MODEL, { ...data, sd: [gone] })],
    ["time", () => estimate(NILE_MODEL, { ...data, time: gone })],
    ["y", () => stream.step(gone)],
  ]) {
    assert.throws(call, { name: "FilterlabError", path, message: /transferred/ });
  }
  assertSound(stream);
});

test("a sample that throws as it is read changes nothing in its stream", () => {
  const stream = createEstimator(NILE_MODEL);
  for (const spoil of Object.values(SPOILERS)) {
    for (const [sample] of spoiledCopies({ y: [5], F: [[2]], sd: [1] }, spoil)) {
      assert.throws(() => stream.step(sample));
    }
  }
  const reentrant = Object.defineProperty([[1]], 0, { get: () => stream.step([5]) });
  assert.throws(() => stream.step({ y: [5], F: reentrant }), { path: "estimator" });
  assertSound(stream);
});

test("a stream can be saved after the module has had to start afresh", () => {
  const stream = createEstimator(NILE_MODEL);
  const memory = engineMemory();
  const result = Object.defineProperty(new Float64Array(100), "set", { value: raise });
  assert.throws(() => estimate(NILE_MODEL, data, { reuse: { x: [result] } }), fault);
  assert.notEqual(engineMemory(), memory);
  assertSound(api.resumeEstimator(stream.save()));
});
