// The command on timestamps, accuracies, outliers and forecasts. Each expected number is worked by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runModel as run } from "../support/command.ts";

const WALK = { kind: "continuous", A: [[0]], H: [[1]], Q: [[2]], R: [[1]] };
const LEVEL = { kind: "kalman", F: [[1]], H: [[1]], Q: [[2]], R: [[1]] };

test("a continuous model counts dates in seconds or in its unit, and finds the time column itself", () => {
  const dated = "date,y\n2024-01-01,5\n2024-01-02,\n2024-01-02,\n2024-03-01,\n";
  const inDays = run({ ...WALK, timeUnit: "day" }, dated, "--y y");
  assert.deepEqual([inDays.stderr, inDays.column("variance1")], ["", [1, 3, 3, 121]]);
  assert.equal(run(WALK, dated, "--y y --time date").column("variance1")[1], 1 + 2 * 86_400);
  const millis = "t (ms),y\n0,5\n1500,\n";
  assert.equal(run({ ...WALK, timeUnit: "second" }, millis, "--y y --time 1").column("variance1")[1], 4);
  assert.equal(run(WALK, millis, "--y y --time 1").column("variance1")[1], 3001);
});

test("a continuous model refuses falling times, and asks for a time column", () => {
  const falling = "t,y\n2,5\n1,6\n";
  const refused = run(WALK, falling, "--y y --time t");
  assert.deepEqual([refused.status, refused.stdout], [1, ""]);
  assert.match(refused.stderr, /--sort.*time falls/s);
  assert.deepEqual(run(WALK, falling, "--y y --time t --sort").column("x1"), [6, 5.25]);
  const untimed = run(WALK, "a,y\n7,5\n3,6\n", "--y y");
  assert.equal(untimed.status, 2);
  assert.match(untimed.stderr, /--time/);
});

test("a kind with even steps warns of uneven times, but not of months, however they are written", () => {
  assert.match(run(LEVEL, "t,y\n0,1\n1,2\n5.5,3\n", "--y y --time t").stderr, /Use the kind continuous/);
  for (const times of [
    ["2023-02-01", "2023-03-01", "2023-04-01"],
    [2019.04, 2019.12, 2019.21, 2019.29, 2019.37, 2019.46],
  ])
    assert.equal(run(LEVEL, `date,y\n${times.join(",1\n")},1\n`, "--y y --time date").stderr, "");
});

test("--sd weighs each row, follows a sort, and leaves R where it has a gap", () => {
  const still = { ...WALK, Q: [[0]] };
  const result = run(still, "t,y,acc\n3,4,\n1,0,1\n2,10,2\n", "--y y --time t --sd acc --sort");
  assert.deepEqual(result.column("variance1"), [1, 0.8, 0.4444444444]);
  assert.equal(result.column("x1")[1], 2);
  const pair = {
    ...still,
    H: [[1], [1]],
    R: [
      [1, 0],
      [0, 1],
    ],
  };
  assert.deepEqual(run(pair, "t,a,b,acc\n1,2,4,4\n", "--y a,b --sd acc --time t").column("variance1"), [8]);
  assert.equal(run(still, "t,y,acc\n1,2,3\n", "--y y --sd acc,t --time t").status, 2);
  assert.match(run(still, "t,y,acc\n1,2,-3\n", "--y y --sd acc --time t").stderr, /negative/);
});

test("--forecast adds marked rows, dated by the calendar or by the usual step", () => {
  const monthly = "date,y\n2023-11-30,5\n2023-12-31,\n2024-01-31,\n";
  const steps = run(LEVEL, monthly, "--y y --time date --forecast 2");
  assert.equal(steps.stderr, "");
  assert.deepEqual(steps.column("date").slice(3), ["2024-02-29", "2024-03-31"]);
  assert.deepEqual(steps.column("forecast"), [0, 0, 0, 1, 1]);
  assert.deepEqual(steps.column("variance1"), [1, 3, 5, 7, 9]);
  assert.deepEqual(steps.column("yForecastVariance1"), ["", "", "", 8, 10]);
  const days = run({ ...WALK, timeUnit: "day" }, monthly, "--y y --forecast 2");
  assert.deepEqual(days.column("variance1").slice(3), [1 + 2 * 91, 1 + 2 * 122]);
  const hourly = "time,y\n2024-05-01 08:00,5\n2024-05-01 09:00,\n2024-05-01 14:00,\n2024-05-01 15:00,\n";
  assert.equal(
    run({ ...WALK, timeUnit: "week" }, hourly, "--y y --forecast 1").column("time")[4],
    "2024-05-01T16:00:00Z",
  );
  assert.deepEqual(run(LEVEL, "y\n5\n", "--forecast 2").column("x1"), [5, 5, 5]);
  assert.equal(run(LEVEL, "y\n5\n", "--forecast -1").status, 2);
});

test("a gate and --signal add their columns after the others, under the user's names if asked", () => {
  const result = run({ ...LEVEL, H: [[2]], gate: 4 }, "T\n20\n85\n20\n", "--signal --names");
  const added = ["T_signal", "T_signal_variance", "T_rejected"];
  assert.deepEqual(result.header, ["x1", "variance1", "T_innovation", "T_innovation_variance", ...added]);
  assert.deepEqual(result.column("T_rejected"), [0, 1, 0]);
  assert.deepEqual(result.column("T_signal"), [20, 20, 20]);
});

test("a state that the data do not yet fix has the variance Infinity, and brings no warning", () => {
  const moving = {
    ...LEVEL,
    F: [
      [1, 1],
      [0, 1],
    ],
    H: [[1, 0]],
    Q: [
      [0, 0],
      [0, 0],
    ],
  };
  const result = run(moving, "y\n9000000\n9000003\n", "--y y");
  assert.deepEqual(
    [result.stderr, result.column("variance2"), result.column("x2")[1]],
    ["", [Infinity, 2], 3],
  );
});
