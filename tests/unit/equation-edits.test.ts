import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../web/src/api/index.ts";
import { countPeaks } from "../../web/src/equations/drawings.ts";
import { inOtherForm, objectionTo, withSensor, withState } from "../../web/src/equations/formulas.ts";
import { withDrift, withName, withoutChannel } from "../../web/src/equations/scenario-edits.ts";
import { loadPreset } from "../../web/src/presets/index.ts";
import { withFormulasOf } from "../../web/src/scenario/as-formulas.ts";
import { checkScenario } from "../../web/src/scenario/file.ts";
import { withKind } from "../../web/src/scenario/reshape.ts";
import { runScenario } from "../../web/src/scenario/run.ts";
import { runOf } from "./lessons/measure.ts";

await init();

test("a new name reaches the formulas and the sliders, and spares longer names", async () => {
  const scenario = await loadPreset("radar");
  const renamed = withName(scenario, "model", "x", "东");
  assert.deepEqual(renamed.model.next, ["东 + v_x", "y + v_y", "v_x", "v_y"]);
  assert.deepEqual(runScenario(renamed).estimate.x, runScenario(scenario).estimate.x);
  const longer = withName(await loadPreset("pendulum"), "model", "L", "length");
  assert.deepEqual(longer.sliders[1].paths, ["model.parameters.length"]);
  for (const name of ["", "2x", "a b", "a.b", "t", "y"]) assert.ok(objectionTo(scenario.model, name), name);
});

test("states and sensors come and go with their matrices, labels and sliders", async () => {
  const scenario = await loadPreset("radar");
  const grown = { ...scenario, model: withSensor(withState(scenario.model)) };
  assert.equal(runScenario(grown).estimate.x.length, 5);
  const back = withoutChannel(withoutChannel(grown, "model", "x", 4), "model", "y", 2);
  assert.deepEqual(back.model, scenario.model);
  const bearings = checkScenario(withoutChannel(scenario, "model", "y", 0));
  assert.deepEqual([bearings.model.wrap, bearings.labels.y[0].name.en], [[360], "Bearing"]);
  assert.deepEqual(
    [bearings.sliders[0].label.en, bearings.sliders[0].paths],
    ["Bearing noise", ["model.R.0.0"]],
  );
});

test("rates become Euler's steps, and come back", async () => {
  const { model } = await loadPreset("pendulum");
  const steps = inOtherForm(model, 0.05);
  assert.deepEqual([steps.next[0], steps.Q[1][1]], ["θ + 0.05*(ω)", 0.001]);
  assert.deepEqual(inOtherForm(steps, 0.05), model);
});

test("a wrong resistance, made a state, moves to the world's", async () => {
  const scenario = await loadPreset("battery");
  scenario.model.parameters.r = 0.07;
  const { estimate, simulation } = runScenario(checkScenario(withDrift(scenario, "r")));
  assert.ok(simulation.truth[2].every((value) => value === 0.04));
  assert.ok(Math.abs(estimate.x[2].at(-1) - 0.04) < 0.01);
});

test("matrices written as formulas give the Kalman filter's estimate", async () => {
  for (const id of ["thermometer", "cart", "target", "navigation"]) {
    const { model, ...rest } = await loadPreset(id);
    const scenario = { ...rest, model, source: { ...rest.source, world: rest.source.world ?? model } };
    const written = withFormulasOf(model, withKind(model, "nonlinear"));
    const [expected, found] = await Promise.all(
      [scenario, { ...scenario, model: written }].map((each) => runOf(each)),
    );
    for (const [state, values] of expected.estimate.x.entries())
      assert.ok(
        values.every((value, row) => Math.abs(value - found.estimate.x[state][row]) < 1e-6),
        id,
      );
  }
});

test("peaks are counted only where a valley parts them", () => {
  const bells = (...centres) =>
    Array.from({ length: 161 }, (_, at) =>
      centres.reduce((sum, centre) => sum + Math.exp(-(((at - centre) / 8) ** 2)), 0),
    );
  assert.deepEqual(
    [bells(80), bells(72, 88), bells(40, 120), bells(0, 80, 160)].map(countPeaks),
    [1, 1, 2, 3],
  );
});
