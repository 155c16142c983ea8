import assert from "node:assert/strict";
import { before, test } from "node:test";
import { init, validate } from "../../web/src/api/index.ts";
import { History } from "../../web/src/lab/history.ts";
import { loadPreset, PRESETS } from "../../web/src/presets/index.ts";
import { costOf, FRAME_COST } from "../../web/src/scenario/cost.ts";
import { fieldsOf, isArrayField } from "../../web/src/scenario/fields.ts";
import { getAt, setAt } from "../../web/src/scenario/paths.ts";
import { resized, withField, withKind, withMatrix, withoutField } from "../../web/src/scenario/reshape.ts";
import { runScenario } from "../../web/src/scenario/run.ts";
import { sizesOf } from "../../web/src/scenario/sizes.ts";
import { deriveSliders, withoutComparison, withSlider } from "../../web/src/scenario/sliders.ts";

const level = { kind: "kalman", F: [[1]], H: [[1]], Q: [[0]], R: [[1]], x0: [0], P0: [[1]] };
const simulated = { version: 1, model: level, source: { kind: "simulation", steps: 20, seed: 3 } };
const fromFile = (y) => ({
  ...simulated,
  source: { kind: "file", name: "a.csv", columns: { y: ["y"] }, values: { y: [y] } },
});
const fieldOf = (model, path) => fieldsOf(model).find((field) => field.path === path);

before(() => init());

test("a path reads and writes a copy, and never reaches a prototype", () => {
  const changed = setAt(simulated, "model.R.0.0", 4);
  assert.deepEqual([getAt(changed, "model.R.0.0"), level.R[0][0]], [4, 1]);
  assert.equal(changed.source, simulated.source);
  assert.deepEqual(setAt(level, "R.9.0", 4), level);
  assert.equal(getAt(level, "constructor"), undefined);
  assert.equal(setAt({}, "__proto__.marked", 1).marked, undefined);
  assert.equal({}.marked, undefined);
});

test("a moved measurement is filtered: with a constant state, the estimate is the sum over n + 1", () => {
  const run = runScenario({ ...fromFile([1, null, 2, 3]), edits: [{ channel: 0, row: 2, offset: 10 }] });
  assert.ok(Math.abs(run.estimate.x[0][3] - 16 / 4) < 1e-12);
  assert.equal(run.recording.y[0][2], 2);
});

test("linked, a slider scales the same noise; unlinked, it leaves the data alone", () => {
  const noise = ({ data, simulation }) =>
    Array.from(data.y[0], (value, row) => value - simulation.truth[0][row]);
  const first = runScenario(simulated);
  const louder = setAt(simulated, "model.R.0.0", 9);
  for (const [row, value] of noise(runScenario(louder)).entries())
    assert.ok(Math.abs(value - 3 * noise(first)[row]) < 1e-9);
  const mistuned = runScenario(setAt(louder, "source.world", level));
  assert.deepEqual(mistuned.data, first.data);
  assert.notDeepEqual(mistuned.estimate.x, first.estimate.x);
});

test("a run that builds on the one before equals a fresh one, whatever was edited", () => {
  let previous = runScenario({ ...simulated, compare: [{ label: "other", model: { ...level, lag: 2 } }] });
  const changes = [
    ["model.Q.0.0", 0.5],
    ["source.world", level],
    ["model.R.0.0", 7],
    ["edits", [{ channel: 0, row: 1, offset: 2 }]],
    ["source.seed", 9],
    ["labels.time", { name: "t", step: 2 }],
    ["source.steps", 30],
    ["view.plane", [0, 0]],
    ["compare.0.model.lag", -1],
    ["source.world", undefined],
  ];
  for (const [path, value] of changes) {
    const scenario = setAt(previous.scenario, path, value);
    previous = runScenario(scenario, undefined, previous);
    assert.deepEqual(previous, runScenario(scenario), path);
  }
});

test("a refusal's path starts at the scenario, and a failed comparison is only a warning", () => {
  const bad = { ...level, R: [[-1]] };
  assert.throws(() => runScenario({ ...simulated, model: bad }), { path: "model.R" });
  assert.throws(() => runScenario(setAt(simulated, "source.world", bad)), { path: "source.world.R" });
  assert.throws(() => runScenario(setAt(simulated, "source.steps", 1e12)), {
    path: "source.steps",
    code: "limit",
  });
  assert.throws(() => runScenario(setAt(fromFile([1]), "source.values", undefined)), { code: "missing" });
  const run = runScenario({ ...simulated, compare: [{ label: "other", model: bad }] });
  assert.deepEqual([run.compared.length, run.warnings.map(({ code }) => code)], [0, ["comparison"]]);
});

test("times that cannot label an axis give way to row numbers", () => {
  const timeOf = (values, dates) => [
    ...runScenario(setAt(fromFile([1, 2]), "source.values.time", { values, dates })).time.values,
  ];
  assert.deepEqual(
    [timeOf([5, 7], false), timeOf([7, 5], false), timeOf([1e15, 2e15], true)],
    [
      [5, 7],
      [0, 1],
      [0, 1],
    ],
  );
});

test("every linear preset is cheap at 2,000 steps, and what is large or unbounded is dear", async () => {
  for (const { id } of PRESETS) {
    const scenario = setAt(await loadPreset(id), "source.steps", 2000);
    if (["nonlinear", "switching"].includes(scenario.model.kind)) {
      assert.ok(costOf(await loadPreset(id)) < FRAME_COST, id);
      continue;
    }
    const learns = ["adaptive", "self-tuning"].includes(scenario.model.kind);
    assert.equal(costOf(scenario) > FRAME_COST, learns, id);
  }
  for (const [path, value] of [
    ["source.steps", 1e6],
    ["model.lag", 9000],
    ["model", resized(level, { states: 200 })],
  ]) {
    assert.ok(costOf(setAt(simulated, path, value)) > FRAME_COST, path);
  }
});

test("the declared fields cover every preset, and each can be added or removed", async () => {
  for (const { id } of PRESETS) {
    const { model } = await loadPreset(id);
    // These have editors of their own.
    if (["nonlinear", "switching", "structural"].includes(model.kind)) continue;
    const rest = fieldsOf(model).reduce((left, { path }) => setAt(left, path, undefined), model);
    assert.deepEqual(JSON.stringify(rest).match(/"\w+":[^{]/g), ['"kind":"'], id);
    for (const field of fieldsOf(model).filter((each) => isArrayField(each) && each.optional)) {
      if (getAt(model, field.path) === undefined)
        assert.doesNotThrow(() => validate(withField(model, field)), `${id} + ${field.path}`);
      else assert.equal(getAt(withoutField(model, field), field.path), undefined);
    }
  }
});

test("a simple model can become any kind, and grow in any size, and is still accepted", () => {
  const simple = { ...level, F: [[0.5]], Q: [[1]], lag: "all" };
  for (const kind of ["kalman", "conditional", "wiener", "deconvolution", "self-tuning", "adaptive"]) {
    assert.deepEqual(
      runScenario({ ...simulated, model: withKind(simple, kind) }).estimate.x[0].length,
      20,
      kind,
    );
  }
  const conditional = withKind(simple, "conditional");
  assert.deepEqual(validate(resized(conditional, { states: 3, outputs: 2, inputs: 4 })), {
    x: 3,
    y: 2,
    u: 0,
    v: 4,
  });
});

test("a matrix of a new size brings the other fields with it", () => {
  const F = [
    [1, 1],
    [0, 1],
  ];
  assert.deepEqual(withMatrix(level, fieldOf(level, "F"), 0, F), {
    ...level,
    F,
    H: [[1, 0]],
    Q: [
      [0, 0],
      [0, 1],
    ],
    x0: [0, 0],
    P0: [
      [1, 0],
      [0, 1],
    ],
  });
  assert.throws(() => validate(withMatrix(level, fieldOf(level, "F"), 0, [[1, 2]])), { path: "F" });
  assert.equal(sizesOf(resized(level, { states: 1e9 })).get("states"), 256);
});

test("derived sliders span the variances logarithmically, and add the lag", () => {
  const sliders = deriveSliders({ ...level, Q: [[1469]] }, "model");
  assert.deepEqual(
    sliders.map(({ paths, min, max, scale }) => [paths[0], min, max, scale]),
    [
      ["model.Q.0.0", 1, 1e6, "log"],
      ["model.R.0.0", 1e-3, 1e3, "log"],
      ["model.lag", -10, 20, "integer"],
    ],
  );
  assert.equal(withSlider(simulated, sliders[2], 3).model.lag, 3);
  assert.deepEqual(
    withSlider(simulated, { paths: ["source.world.R.0.0", "compare.0.model.lag"] }, 3),
    simulated,
  );
});

test("sliders follow their comparison when an earlier one is removed", () => {
  const compare = ["a", "b"].map((label) => ({ label, model: level }));
  const sliders = [{ paths: ["compare.0.model.lag"] }, { paths: ["model.lag", "compare.1.model.lag"] }];
  const result = withoutComparison({ ...simulated, compare, sliders }, 0);
  assert.deepEqual(
    [result.compare, result.sliders],
    [[compare[1]], [{ paths: ["model.lag", "compare.0.model.lag"] }]],
  );
});

test("one gesture is one step to undo, and a new edit ends what could be redone", () => {
  const history = new History(0);
  for (const [state, gesture] of [[1, "drag"], [2, "drag"], [3], [4, "drag"]]) history.push(state, gesture);
  const after = (move) => {
    history[move]();
    return history.present.value;
  };
  assert.deepEqual(["undo", "undo", "undo", "undo", "redo"].map(after), [3, 2, 0, 0, 2]);
  history.push(5);
  assert.deepEqual(["redo", "undo"].map(after), [5, 2]);
});

test("a warning that both the simulation and the estimate raise is given once", async () => {
  const scenario = await loadPreset("deconvolution-paper");
  const run = runScenario({ ...scenario, source: { ...scenario.source, steps: 2000 } });
  const codes = ({ warningDetails }) => warningDetails.map(({ code }) => code);
  assert.deepEqual([codes(run.simulation), codes(run.estimate)], [["rounding"], ["rounding"]]);
  assert.deepEqual(run.warnings, run.estimate.warningDetails);
});
