import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { diagnose, init } from "../../web/src/api/index.ts";
import { loadDataset, loadPreset, PRESETS } from "../../web/src/presets/index.ts";
import { checkScenario } from "../../web/src/scenario/file.ts";
import { getAt, setAt } from "../../web/src/scenario/paths.ts";
import { dataFor } from "../../web/src/scenario/run.ts";
import { runOf } from "./lessons/measure.ts";

await init();

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const rms = (values, truth) =>
  Math.hypot(...values.map((value, row) => value - truth[row])) / Math.sqrt(values.length);

for (const { id } of PRESETS) {
  test(`${id}: is valid, named throughout, and warns only of a fault that it is about`, async () => {
    const scenario = checkScenario(await loadPreset(id));
    const { estimate, data, warnings } = await runOf(scenario);
    // The plain filter that is compared there trusts a faulty input.
    const expected = id === "actuator" ? ["Kalman, trusting the input: misfit"] : [];
    assert.deepEqual(
      warnings.map(({ code, text }) => `${text.en.split(":")[0]}: ${code}`),
      expected,
    );
    assert.ok(scenario.question && scenario.sliders.length >= 2);
    assert.equal(scenario.labels.x.length, estimate.x.length);
    assert.equal(scenario.labels.y.length, data.y.length);
  });

  test(`${id}: each slider starts inside its range, and works at both ends`, async () => {
    const scenario = await loadPreset(id);
    const short = scenario.source.steps > 100 ? setAt(scenario, "source.steps", 100) : scenario;
    for (const { paths, min, max } of scenario.sliders) {
      const [value, ...others] = paths.map((path) => getAt(scenario, path));
      assert.ok(min <= value && value <= max && others.every((other) => other === value), String(paths));
      for (const end of [min, max]) {
        const { estimate } = await runOf(paths.reduce((moved, path) => setAt(moved, path, end), short));
        assert.ok(
          estimate.x.every((channel) => channel.every(Number.isFinite)),
          `${paths} at ${end}`,
        );
      }
    }
  });
}

test("at its own seed, a scenario whose filter is right gets that verdict", async () => {
  for (const { id } of PRESETS.filter((preset) => preset.id !== "actuator")) {
    const { scenario, data, simulation } = await runOf(await loadPreset(id));
    // As in the page, an estimator that learns is judged on the second half.
    const from = scenario.model.truth ? data.y[0].length / 2 : 0;
    assert.equal(
      diagnose(scenario.model, dataFor(scenario.model, data), { truth: simulation?.truth, from }).verdict
        .code,
      "consistent",
      id,
    );
  }
});

test("the estimate beats the raw sensor where one measures the state", async () => {
  for (const id of [
    "thermometer",
    "target",
    "navigation",
    "actuator",
    "delayed-sensor",
    "echo",
    "adaptive-paper",
  ]) {
    const { estimate, data, simulation } = await runOf(await loadPreset(id));
    assert.ok(rms(estimate.x[0], simulation.truth[0]) < rms(data.y[0], simulation.truth[0]), id);
  }
});

test("the estimate is far better than the naive one beside it", async () => {
  for (const id of ["actuator", "delayed-sensor"]) {
    const { estimate, compared, simulation } = await runOf(await loadPreset(id));
    assert.ok(
      rms(estimate.x[0], simulation.truth[0]) < 0.6 * rms(compared[0].estimate.x[0], simulation.truth[0]),
      id,
    );
  }
});

test("the papers' examples have the models of the reference cases", async () => {
  const rounded = (text) =>
    JSON.parse(text, (_, value) => (typeof value === "number" ? Number(value.toFixed(12)) : value));
  for (const kind of ["wiener", "deconvolution"]) {
    const { model } = rounded(read(`../reference/${kind}-published-example.json`));
    assert.deepEqual((await loadPreset(`${kind}-paper`)).model, model);
  }
});

test("the navigator's errors grow as the textbook's t²/2 and t³/6", async () => {
  const { F } = (await loadPreset("navigation")).model;
  const afterAMinute = (state) => {
    let x = F.map((_, index) => Number(index === state));
    for (let second = 0; second < 60; second++)
      x = F.map((row) => row.reduce((sum, entry, at) => sum + entry * x[at], 0));
    return x;
  };
  const close = (value, expected) =>
    assert.ok(Math.abs(value / expected - 1) < 1e-8, `${value} for ${expected}`);
  close(afterAMinute(9)[0], (1e-3 * 60 ** 2) / 2);
  close(afterAMinute(7)[0], (-9.81e-3 * 60 ** 2) / 2);
  close(afterAMinute(12)[1], (9.81e-3 * 60 ** 3) / 6);
});

test("the built-in Nile record is nile.csv", async () => {
  const { y, time } = await loadDataset("nile");
  const lines = Array.from(y[0], (volume, row) => `${time.values[row]},${volume}\n`);
  assert.equal(`year,volume\n${lines.join("")}`, read("../../web/src/presets/nile.csv"));
});
