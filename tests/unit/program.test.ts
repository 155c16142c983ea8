import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { estimate, init } from "../../web/src/api/index.ts";
import { canExportProgram, exportProgram } from "../../web/src/export/program.ts";
import { Project } from "../support/project.ts";

await init();

function reference(name) {
  return JSON.parse(readFileSync(new URL(`../reference/${name}.json`, import.meta.url), "utf8"));
}

/** Builds the program, with warnings as errors, and gives a function that feeds it text. */
async function build(model, language, title?) {
  const project = new Project();
  const { fileName, text } = exportProgram(model, { language, title });
  project.write({ [fileName]: text });
  const strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"];
  if (language === "c") await project.run("cc", ...strict, fileName, "-o", "estimator", "-lm");
  const [command, ...args] = language === "c" ? ["./estimator"] : ["python3", fileName];
  return (input) => spawnSync(command, args, { cwd: project.folder, input, encoding: "utf8" });
}

async function assertSameEstimates(model, data, title?) {
  const columns = [...data.y, ...(data.u ?? data.v ?? [])];
  const lines = data.y[0].map((_, row) => `${columns.map((column) => column[row] ?? "").join(",")}\r\n`);
  const { x } = estimate(model, data);
  for (const language of ["python", "c"]) {
    const run = await build(model, language, title);
    const { stdout, stderr, status } = run(`\ufeff${columns.map(() => "测量").join(",")}\n${lines.join("")}`);
    assert.equal(status, 0, stderr);
    const [header, ...rows] = stdout.trim().split("\n");
    assert.equal(header, x.map((_, state) => `x${state + 1}`).join(","));
    assert.equal(rows.length, lines.length);
    for (const [row, line] of rows.entries()) {
      for (const [state, cell] of line.split(",").entries()) {
        const error = Math.abs(Number(cell) - x[state][row]) / (1 + Math.abs(x[state][row]));
        assert.ok(error < 1e-8, `${language}: x${state + 1} in row ${row} is ${cell}, not ${x[state][row]}`);
      }
    }
  }
}

for (const name of [
  "wiener-published-example",
  "wiener-delay-smoother",
  "wiener-predictor",
  "wiener-unstable-two-outputs",
  "deconvolution-published-example",
  "deconvolution-non-minimum-phase",
  "record-wiener-offset",
  "record-wiener-sparse-rows",
  "record-wiener-stationary-gaps",
  "record-deconvolution-sparse-rows",
  "start-stationary",
  "kalman-15-states",
  "kalman-exact-sensor",
  "kalman-fixed-lag-gaps",
  "kalman-predictor",
  "conditional-two-inputs",
]) {
  test(`the programs for ${name} give our estimates`, async () => {
    const { model, data } = reference(name);
    await assertSameEstimates(model, data);
  });
}

test("the programs bridge gaps, and start far from rest, as we do", async () => {
  const { model, data } = reference("wiener-delay-smoother");
  const isGap = (row, channel) => row === 0 || row % (5 + channel) === 3;
  const y = data.y.map((values, channel) =>
    values.map((value, row) => (isGap(row, channel) ? null : value + 500)),
  );
  for (const changes of [{}, { lag: -2 }, { delay: 0, lag: 0 }, { lag: 300 }]) {
    for (const method of ["default", "published"]) {
      await assertSameEstimates({ ...model, ...changes, method }, { y });
    }
  }
});

test("the programs start diffuse as we do, at any lag", async () => {
  for (const name of ["start-mixed", "start-diffuse-smoother", "record-wiener-offset"]) {
    const { model, data } = reference(name);
    const y = data.y.map((values) =>
      values.map((value, row) => (row === 1 || value === null ? null : value + 1e4)),
    );
    for (const lag of [-2, 3]) await assertSameEstimates({ ...model, lag }, { ...data, y });
  }
});

test("inputs reach the predictors and smoothers of the programs", async () => {
  for (const name of ["kalman-input-smoother", "conditional-two-inputs"]) {
    const { model, data } = reference(name);
    for (const lag of [-3, 4]) await assertSameEstimates({ ...model, lag }, data);
  }
});

test("a title stays inside its comment", async () => {
  const { model, data } = reference("wiener-published-example");
  for (const title of [
    'coding: utf-7 +AAo-\nraise SystemExit(1)\r*/ """ \u2028\u202e\0\ud800 $& \\',
    "??/",
  ]) {
    await assertSameEstimates(model, data, title);
  }
  assert.match(
    exportProgram(model, { language: "c", title: "尼罗河 {lag}" }).text,
    /^\/\/ "尼罗河 \{lag\}"$/m,
  );
});

test("a program names a line that it cannot use", async () => {
  const { model } = reference("kalman-input-smoother");
  const good = new Array(model.H.length + model.B[0].length).fill(1).join(",");
  for (const language of ["python", "c"]) {
    const run = await build({ ...model, lag: 0 }, language);
    for (const bad of [`${good},1`, "1", `x${good}`, good.slice(0, -1), `${good}e999`]) {
      const { status, stderr } = run(`${good}\n${bad}\n`);
      assert.deepEqual([status, stderr.slice(0, 7)], [1, "line 2:"], `${language}: ${bad}`);
    }
  }
});

test("what no short program can do is refused", () => {
  const { model } = reference("kalman-filter");
  for (const other of [
    reference("kalman-time-varying-gaps-smoother").model,
    { kind: "adaptive", order: 2 },
  ]) {
    assert.equal(canExportProgram(other), false);
    assert.throws(() => exportProgram(other, { language: "c" }), { path: "kind" });
  }
  assert.throws(() => exportProgram({ ...model, lag: "all" }, { language: "c" }), { path: "lag" });
  for (const [other, path, message] of [
    [{ ...model, gate: 3 }, "gate", /no gate/],
    [{ ...reference("record-wiener-offset").model, wrap: [360] }, "wrap", /does not wrap/],
    [reference("time-track-smoother").model, "kind", /one equal step/],
    [{ ...reference("record-deconvolution-long-kernel").model, lag: 0 }, "channel.B", /85 coefficients/],
  ]) {
    assert.throws(() => exportProgram(other, { language: "python" }), { path, message });
  }
  assert.throws(() => exportProgram({ ...model, R: "1; evil()" }, { language: "c" }), { path: "R" });
});
