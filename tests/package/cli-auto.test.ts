// The commands `auto` and `fit`.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";
import { simulatedFile } from "../support/simulated-files.ts";

const project = new Project();

function filterlab(command, input?) {
  const result = spawnSync(process.execPath, [join(ROOT, "dist/package/cli.js"), ...command.split(" ")], {
    cwd: project.folder,
    env: { LANG: "C" },
    encoding: "utf8",
    input,
  });
  const [header, ...rows] = result.stdout
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const cells = (name) => rows.map((row) => row[header.indexOf(name)]);
  return { ...result, header, cells, numbers: (name) => cells(name).map(Number) };
}

function csv(columns) {
  const values = Object.values(columns);
  return [Object.keys(columns), ...values[0].map((_, t) => values.map((column) => column[t]))].join("\n");
}

const rms = (errors) => Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length);

test("auto smooths monthly sales, forecasts by the calendar, and saves a model that run takes", () => {
  const { data, truth } = simulatedFile("monthly sales", 1);
  const date = truth[0].map((_, month) => new Date(Date.UTC(2015, month + 1, 0)).toISOString().slice(0, 10));
  project.write({ "sales.csv": csv({ date, "sales (USD)": data.y[0] }) });
  const found = filterlab("auto sales.csv --forecast 2 --save sales.json");
  assert.deepEqual(found.header, ["date", "sales", "sales_estimate", "sales_sd", "forecast"]);
  assert.match(found.stderr, /^sales: [^\n]*a yearly pattern[^\n]*\n$/);
  assert.deepEqual(found.cells("date").slice(-2), ["2025-01-31", "2025-02-28"]);
  const estimates = found.numbers("sales_estimate").slice(0, 120);
  // The noise has the deviation 30. A forecast's band includes it.
  assert.ok(rms(estimates.map((value, t) => value - truth[0][t])) < 20);
  assert.ok(found.numbers("sales_sd")[119] < 25 && found.numbers("sales_sd")[120] > 25);
  assert.deepEqual(filterlab("run sales.json sales.csv --y sales --signal").numbers("signal1"), estimates);

  const split = filterlab("auto sales.csv --parts --why --lang zh");
  assert.match(split.stderr, /每年.*落后/s);
  const [level, season] = ["level", "season1"].map((part) => split.numbers(`sales_${part}_estimate`));
  assert.ok(rms(estimates.map((value, t) => value - level[t] - season[t])) < 1e-6);
});

test("auto finds a track with its accuracy, and gives degrees, speed and heading", () => {
  const { data, truth } = simulatedFile("a ride with an accuracy", 1);
  const columns = { "time (ms)": data.time.map((time) => 1000 * time), lon: data.y[1], lat: data.y[0] };
  // A logger writes 0 where it does not know.
  const hdop = data.sd[0].map((sd, t) => (t % 50 === 7 ? 0 : sd / 4));
  const found = filterlab("auto", csv({ ...columns, hdop }));
  assert.match(found.stderr, /“hdop” is taken for the accuracy of lon, lat/);
  assert.ok(rms(found.numbers("lat_estimate").map((lat, t) => 111_195 * (lat - truth[0][t]))) < 2.2);
  const misses = [100, 150, 300, 350].flatMap((t) => {
    const [speed, heading] = [
      found.numbers("speed_estimate")[t],
      (found.numbers("heading_estimate")[t] * Math.PI) / 180,
    ];
    const rate = (axis, metres) =>
      (metres * (truth[axis][t + 1] - truth[axis][t - 1])) / (data.time[t + 1] - data.time[t - 1]);
    return [speed * Math.cos(heading) - rate(0, 111_195), speed * Math.sin(heading) - rate(1, 75_265)];
  });
  assert.ok(rms(misses) < 0.5, String(misses));
});

test("auto keeps an angle in the range of its readings, and turns a file round that runs backwards", () => {
  const { data, truth } = simulatedFile("a compass", 1);
  const signed = data.y[0].map((angle) => (angle > 180 ? angle - 360 : angle));
  const found = filterlab("auto -", csv({ seconds: data.time.toReversed(), yaw: signed.toReversed() }));
  assert.match(found.stderr, /newest to the oldest/);
  const estimates = found.numbers("yaw_estimate");
  assert.ok(estimates.every((angle) => Math.abs(angle) <= 180));
  assert.ok(rms(estimates.map((angle, t) => 2 * Math.sin(((angle - truth[0][t]) * Math.PI) / 360))) < 0.03);
});

test("auto says what is wrong with a file that it cannot use, and never saves over it", () => {
  const text = "t,y\n1,5\n3,6\n2,8\n4,7\n";
  project.write({ "mixed.csv": text });
  for (const [command, input, status, message] of [
    ["auto", "id,date\n1,2024-01-01\n", 1, /No column has/],
    ["auto", "y\n1\n2\n", 1, /3 or more/],
    ["auto mixed.csv", "", 1, /--sort.*--time none/],
    ["auto mixed.csv --sort --period soon", "", 2, /--period/],
    ["auto mixed.csv --sort --save ./mixed.csv", "", 2, /would be lost/],
    ["auto mixed.csv --sort --save absent/model.json", "", 1, /cannot be written/],
  ]) {
    const refused = filterlab(command, input);
    assert.deepEqual([refused.status, refused.stdout], [status, ""], command);
    assert.match(refused.stderr, message);
  }
  assert.equal(readFileSync(join(project.folder, "mixed.csv"), "utf8"), text);
  const constant = filterlab("auto", "5\n5\n5\n5\n");
  assert.deepEqual(constant.numbers("y1_estimate"), [5, 5, 5, 5]);
  assert.match(constant.stderr, /never changes/);
});

test("fit prints the most likely model, and lists its values with their errors", () => {
  // Around an unknown mean, these have the variance 10. From 4 degrees of freedom, its error is 10 √(2/4).
  const readings = "y\n1\n3\n5\n7\n9\n";
  project.write({
    "matrices.json": JSON.stringify({ kind: "kalman", F: [[1]], H: [[1]], Q: [[0]], R: [[1]] }),
    "parts.json": JSON.stringify({ kind: "structural", level: {}, noise: { sd: 1 } }),
    "learner.json": JSON.stringify({ kind: "adaptive", order: 1 }),
  });
  const matrices = filterlab("fit matrices.json --free R[0,0]", readings);
  assert.ok(Math.abs(JSON.parse(matrices.stdout).R[0][0] - 10) < 1e-3);
  assert.match(matrices.stderr, /^R\[0\]\[0\] = (10|9\.999)[\d.]* ± 7\.07\nlog-likelihood = -/);
  assert.ok(Math.abs(JSON.parse(filterlab("fit parts.json", readings).stdout).noise.sd ** 2 - 10) < 1e-3);
  assert.match(filterlab("fit parts.json --free level.sd,noise.sdd", readings).stderr, /noise\.sd/);
  assert.equal(filterlab("fit learner.json", readings).status, 1);
});
