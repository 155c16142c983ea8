import assert from "node:assert/strict";
import { test } from "node:test";
import { estimate, fit, init } from "../../web/src/api/index.ts";
import { readTable } from "../../web/src/data/table.ts";
import { guessColumns } from "../../web/src/panels/data/guess-columns.ts";
import { startingModel, suitsData } from "../../web/src/panels/data/starting-model.ts";
import { NILE_FLOW, NILE_MODEL } from "../support/nile.ts";
import { normalDraws } from "../support/noise.ts";

await init();

const fitter = async (model, data, free) => fit(model, data, { free }).model;
const NILE = Float64Array.from(NILE_FLOW);

test("the level model finds the Nile's published variances, in any unit and at any offset", async () => {
  const units = [1, 1e-6, 1e8];
  const { model } = await startingModel(
    "level",
    { y: units.map((unit) => NILE.map((flow) => (flow + 1e6) * unit)) },
    fitter,
  );
  for (const [at, unit] of units.entries()) {
    assert.ok(Math.abs(model.Q[at][at] / unit ** 2 / 1469 - 1) < 0.02, `Q is ${model.Q[at][at]}`);
    assert.ok(Math.abs(model.R[at][at] / unit ** 2 / 15099 - 1) < 0.02, `R is ${model.R[at][at]}`);
  }
});

test("the trend model finds the slope of a line, through noise and gaps", async () => {
  const y = Float64Array.from({ length: 200 }, (_, row) =>
    row % 7 ? 3 * row + Math.sin(row * row) : Number.NaN,
  );
  const { model } = await startingModel("trend", { y: [y] }, fitter);
  assert.ok(Math.abs(estimate(model, { y: [y] }).x[1][199] - 3) < 0.02);
});

test("uneven dates get a continuous model, whose density is found beside each row's own accuracy", async () => {
  // A walk that gains a variance of 4 a day, read at intervals of half a day to four days.
  const normal = normalDraws(7);
  const [days, y, sd] = [[0], [], []];
  let level = 9e6;
  for (let row = 0; row < 3000; row++) {
    const interval = [0.5, 1, 4][row % 3];
    days.push(days[row] + interval);
    level += 2 * Math.sqrt(interval) * normal();
    sd.push(row % 2 ? 0.2 : 3);
    y.push(level + sd[row] * normal());
  }
  const time = { values: Float64Array.from(days.slice(1), (day) => 1.7e9 + 86_400 * day), dates: true };
  const recording = { y: [Float64Array.from(y)], sd: [Float64Array.from(sd)], time };
  const { model } = await startingModel("level", recording, fitter);
  assert.deepEqual([model.kind, model.timeUnit, model.x0], ["continuous", "day", undefined]);
  assert.ok(Math.abs(model.Q[0][0] / 4 - 1) < 0.15, `Q is ${model.Q}`);
});

test("a trend's slope is per unit of the file's own time", async () => {
  const values = Float64Array.from({ length: 200 }, (_, row) => 1000 * row + 400 * (row % 3));
  const y = values.map((millis, row) => 0.003 * millis + Math.sin(row * row));
  const { model } = await startingModel("trend", { y: [y], time: { values, dates: false } }, fitter);
  assert.ok(Math.abs(estimate(model, { y: [y], time: values }).x[1][199] / 0.003 - 1) < 0.01);
});

test("a channel that cannot be fitted gets a usable guess, and is named", async () => {
  for (const values of [[5], Array(20).fill(0), Array(20).fill(Number.NaN)]) {
    const y = [Float64Array.from(values)];
    const { model, guessed } = await startingModel("trend", { y }, fitter);
    assert.deepEqual(guessed, [0]);
    assert.ok(estimate(model, { y }).x[0].every(Number.isFinite));
  }
});

test("a model suits the data only if its noise is of the right size", () => {
  const suits = (change) => suitsData(estimate({ ...NILE_MODEL, ...change }, { y: [NILE] }));
  assert.deepEqual([suits({}), suits({ Q: [[1]], R: [[1]] }), suits({ R: [[1e6]] })], [true, false, false]);
});

test("columns are guessed by their kind and name, after those chosen before", () => {
  const table = readTable(Buffer.from("site,Year,u,T,rain\nA,2001,1,5.5,7\nA,2002,1,6.5,8\n"));
  assert.deepEqual(guessColumns(table, { y: 1, input: 1 }), { y: ["T"], input: ["u"], time: "Year" });
  assert.deepEqual(guessColumns(table, { y: 2, input: 0 }, { y: ["RAIN"], time: "year" }), {
    y: ["rain", "T"],
    time: "Year",
  });
});
