import assert from "node:assert/strict";
import { test } from "node:test";
import temml from "temml";
import { init, simulate } from "../../web/src/api/index.ts";
import { equationsOf, matrixTex, numberTex } from "../../web/src/panels/step/equations.ts";
import { StepReader } from "../../web/src/panels/step/numbers.ts";
import { loadPreset } from "../../web/src/presets/index.ts";

await init();

const series = (...channels) => channels.map((channel) => Float64Array.from(channel));
const scalar = { kind: "kalman", F: [[2]], H: [[1]], Q: [[1]], R: [[5]], x0: [1], P0: [[1]] };

function numbersAt(reader, row) {
  for (let calls = 0; calls <= row; calls++) {
    const numbers = reader.read(row);
    if (numbers) return numbers;
  }
  assert.fail("the reader never reached the row");
}

/** Each equation's numbers and result, without its symbols. */
function filled(model, data, row = 0) {
  const { predict, measure, correct } = equationsOf(numbersAt(new StepReader(model, data), row), 0);
  const lines = [...predict, ...measure, ...correct].map(({ tex }) => tex);
  for (const tex of lines) temml.renderToString(tex, { throwOnError: true });
  return lines.map((tex) =>
    tex
      .split("=")
      .slice(2)
      .join("=")
      .replaceAll("\\cdot", "·")
      .replace(/[\s{}]/g, ""),
  );
}

test("a scalar step shows the sums that a student would do by hand, whatever the lag", () => {
  const expected = [
    "2·1=2",
    "2·1·2+1=5",
    "6-1·2=4",
    "1·5·1+5=10",
    "5·1·10^-1=0.5",
    "2+0.5·4=4",
    "5-0.5·1·5=2.5",
  ];
  for (const lag of [0, 2, -1, "all"])
    assert.deepEqual(filled({ ...scalar, lag }, { y: series([6, 1, 9]) }), expected);
});

test("a gap has no correction", () => {
  assert.deepEqual(filled(scalar, { y: series([Number.NaN]) }), ["2·1=2", "2·1·2+1=5", "2", "5"]);
});

test("a missing channel is left out", () => {
  const model = {
    ...scalar,
    H: [[3], [1]],
    R: [
      [7, 1],
      [1, 5],
    ],
  };
  assert.deepEqual(filled(model, { y: series([Number.NaN], [6]) }), filled(scalar, { y: series([6]) }));
});

test("inputs enter the prediction, and a conditional filter corrects them", () => {
  const y = series([6]);
  assert.equal(filled({ ...scalar, B: [[3]] }, { y, u: series([-1]) })[0], "2·1+3·(-1)=-1");
  const lines = filled(
    { ...scalar, kind: "conditional", B: [[1]], M: [[2]], Ru: [[8]] },
    { y, v: series([2]) },
  );
  assert.deepEqual(lines.slice(0, 2), ["2·1+1·2^-1·2=3", "2·1·2+1+1·2^-1·8·2^-1·1=7"]);
  // û = 2/2 + 2 · (6 − 3) / 12
  assert.equal(lines.at(-1), "1.5");
});

test("reading in blocks gives the numbers of one pass, with time-varying matrices too", () => {
  const model = { ...scalar, F: Array.from({ length: 30 }, (_, row) => [[0.5 + row / 100]]) };
  const { data } = simulate(model, { steps: 30, seed: 1 });
  const inBlocks = new StepReader(model, data, 7);
  for (const row of [29, 7, 0, 13, 14]) {
    const [a, b] = [inBlocks, new StepReader(model, data)].map((reader) =>
      equationsOf(numbersAt(reader, row), 0),
    );
    assert.deepEqual(a, b);
    assert.deepEqual(numbersAt(inBlocks, row).F, model.F[row]);
  }
});

test("15 states are shown in part", async () => {
  const { model } = await loadPreset("navigation");
  const lines = filled(model, simulate(model, { steps: 3, seed: 1 }).data, 2);
  assert.ok(lines.every((tex) => tex.length < 900));
  const column = Array.from({ length: 15 }, (_, row) => [row]);
  assert.equal(matrixTex(column, 6).replace(/\\(begin|end|text)|bmatrix|[{}]/g, ""), "⋮\\\\6\\\\7\\\\8\\\\⋮");
});

test("numbers keep four digits, and an exponent where they need one", () => {
  assert.deepEqual([0, -0.123456, 15099, 1e17, 2.5e-7].map(numberTex), [
    "0",
    "-0.1235",
    "15100",
    "1{\\cdot}10^{17}",
    "2.5{\\cdot}10^{-7}",
  ]);
});
