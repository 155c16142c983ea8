import assert from "node:assert/strict";
import { test } from "node:test";
import { estimate, init, toMatrices, validate } from "../../web/src/api/index.ts";
import { counterpart } from "../../web/src/scenario/counterpart.ts";
import { addableParts, withoutPart, withPart } from "../../web/src/scenario/part-edits.ts";
import { partsAt } from "../../web/src/scenario/part-numbers.ts";
import { rmsApart, room } from "../support/made-up-files.ts";

await init();

const { y } = room();
const LEVEL = { kind: "kalman", F: [[1]], H: [[1]], Q: [[0.2]], R: [[0.09]], lag: 2 };
const signalOf = (model, data) => estimate(model, data, { signal: true }).signal;

test("a level's counterparts estimate what the Kalman filter does", () => {
  const [expected] = estimate(LEVEL, { y: [y] }).x;
  for (const kind of ["wiener", "deconvolution", "structural", "continuous"]) {
    const data = { y: [y], time: y.map((_, row) => 30 * row) };
    const apart = rmsApart(estimate(counterpart(LEVEL, kind, 30), data).x[0], expected);
    assert.ok(apart < 1e-6, `${kind}: ${apart}`);
  }
});

test("so do those of trends and seasons, in two channels and in continuous time", () => {
  const parts = { level: { sd: 0.1 }, trend: { sd: 0.01 }, noise: { sd: 0.3 }, lag: "all" };
  const seasonal = { ...parts, seasons: [{ period: 48, harmonics: 1, sd: 0.01 }] };
  const data = { y: [y], time: y.map((_, row) => row / 2) };
  const cases = [
    [seasonal, { y: [y] }],
    [{ ...parts, axes: 2 }, { y: [y, y.toReversed()] }],
    [{ ...seasonal, continuous: true }, data],
  ];
  for (const [own, record] of cases) {
    const model = { kind: "structural", ...own };
    for (const kind of ["wiener", "deconvolution", "kalman"]) {
      const found = signalOf(counterpart(toMatrices(model).model, kind, 0.5), record);
      const apart = rmsApart(found.at(-1), signalOf(model, record).at(-1));
      assert.ok(apart < 1e-4, `${kind}: ${apart}`);
    }
  }
});

test("every part on offer can be added, and taken away again", () => {
  for (const continuous of [false, true]) {
    const model = { kind: "structural", trend: { sd: 1 }, noise: { sd: 1 }, continuous };
    for (const name of addableParts(model, "")) {
      const larger = withPart(model, "", name, 1);
      assert.ok(validate(larger).x >= 2, name);
      const part = partsAt(larger, "").find((each) => each.name === name);
      assert.deepEqual(withoutPart(larger, "", part), model);
    }
  }
});
