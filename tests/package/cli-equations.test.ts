// The command on models that are typed as formulas. Each expected number is worked by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runModel as run } from "../support/command.ts";

const TANK = {
  kind: "nonlinear",
  states: ["level"],
  inputs: ["inflow"],
  rates: ["inflow - level^2"],
  measure: ["2*level"],
  Q: [[0]],
  R: [[1]],
  x0: [1],
  P0: [[0]],
  timeUnit: "day",
};
const DAYS = "date,gauge,pump\n2024-01-01,2.5,0\n2024-01-02,,0\n2024-01-04,0.5,0\n";

test("rates follow the file's dates, and --names gives the states their own names", () => {
  const { stderr, column } = run(TANK, DAYS, "--y gauge --input pump --names");
  assert.equal(stderr, "");
  const misses = column("level_estimate").map((level, row) => Math.abs(level - [1, 1 / 2, 1 / 4][row]));
  assert.ok(Math.max(...misses) < 1e-8, String(misses));
  assert.equal(column("gauge_innovation")[0], 0.5);
});

test("a particle filter adds its effective size, and a switching model its probabilities", () => {
  const cloud = run({ ...TANK, method: "particle", particles: 50 }, DAYS, "--y gauge --input pump");
  assert.deepEqual(cloud.column("effectiveSampleSize1"), [50, 50, 50]);

  const transition = [
    [0.5, 0.5],
    [0, 1],
  ];
  const twins = { kind: "switching", models: [TANK, TANK], transition, probabilities: [1, 0] };
  const { column } = run(twins, DAYS, "--y gauge --input pump");
  assert.deepEqual(column("probability1"), [0.5, 0.25, 0.125]);
  assert.ok(Math.abs(column("x1")[2] - 1 / 4) < 1e-8, "its models count in days");
});

test("a mistake is refused at its character, and a value outside a domain is named with its row", () => {
  const refused = run({ ...TANK, rates: ["inflow - levle"] }, DAYS, "--y gauge --input pump");
  assert.deepEqual([refused.status, refused.stdout], [1, ""]);
  assert.match(refused.stderr, /model\.json.*rates\[0\], character 10.*Did you mean "level"/);

  const warned = run({ ...TANK, measure: ["log(level - 0.3)"], R: [[100]] }, DAYS, "--y gauge --input pump");
  assert.equal(warned.status, 0);
  assert.match(warned.stderr, /row 2, measure\[0\] = log\(level - 0\.3\) has no value/);
});
