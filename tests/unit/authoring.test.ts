import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../web/src/api/index.ts";
import { blankScenario } from "../../web/src/authoring/blank.ts";
import { changesBetween, draftOf, lessonOf } from "../../web/src/authoring/draft.ts";
import { sliderTargets } from "../../web/src/authoring/slider-targets.ts";
import { LESSONS, lessonScenario, loadLesson } from "../../web/src/lessons/catalog.ts";
import { checkLesson } from "../../web/src/lessons/check.ts";
import { changed, startOf } from "../../web/src/lessons/steps.ts";
import { loadPreset, openingScenario, PRESETS } from "../../web/src/presets/index.ts";
import { checkScenario } from "../../web/src/scenario/file.ts";
import { setAt } from "../../web/src/scenario/paths.ts";
import { sliderValue } from "../../web/src/scenario/sliders.ts";
import { isAsTaught } from "../../web/src/share/trim.ts";

await init();

const plain = (value) => JSON.parse(JSON.stringify(value));

test("every built-in lesson comes through the editor whole, even with its steps reversed", async () => {
  for (const { id } of LESSONS) {
    const lesson = await loadLesson(id);
    const draft = await draftOf(lesson);
    const copy = await checkLesson(lessonOf({ ...draft, steps: draft.steps.toReversed() }));
    const played = async (from, { scenario, set, ...words }) =>
      plain([words, await startOf(from, { scenario, set })]);
    for (const [index, step] of lesson.steps.entries()) {
      assert.deepEqual(await played(copy, copy.steps.at(-1 - index)), await played(lesson, step), id);
    }
  }
});

test("the recorded changes lead from any view to any other", async () => {
  const wrapped = (wrap) => setAt(blankScenario(), "model.wrap", wrap);
  const views = [
    wrapped([360, 7]),
    wrapped([null, 7]),
    ...(await Promise.all(PRESETS.map(({ id }) => loadPreset(id)))),
  ];
  for (const from of views)
    for (const to of views) assert.deepEqual(changed(from, changesBetween(from, to)), to);
  assert.deepEqual(changesBetween(views[0], setAt(views[0], "model.R.0.0", 9)), { "model.R.0.0": 9 });
});

test("each slider on offer is valid and starts within its ends, and a covariance stays symmetric", async () => {
  for (const scenario of [blankScenario(), ...(await Promise.all(PRESETS.map(({ id }) => loadPreset(id))))]) {
    const targets = sliderTargets(scenario);
    assert.equal(new Set(targets.map(({ paths }) => paths[0])).size, targets.length);
    for (const slider of targets) {
      checkScenario({ ...scenario, sliders: [slider] });
      const value = sliderValue(scenario, slider);
      if (slider.scale === "linear" && typeof value === "number")
        assert.ok(slider.min <= value && value <= slider.max, String(slider.paths));
    }
  }
  const offered = sliderTargets(blankScenario()).map(({ paths }) => String(paths));
  assert.deepEqual(
    offered.filter((paths) => paths.includes("Q.1.0")),
    ["model.Q.0.1,model.Q.1.0"],
  );
});

test("a lesson's step is as taught until its numbers change", async () => {
  for (const scenario of [
    openingScenario,
    ...(await Promise.all(LESSONS.map(({ id }) => lessonScenario(id, 1)))),
  ]) {
    assert.ok(await isAsTaught(setAt(scenario, "view.open", ["diagnostics"])), scenario.lesson.id);
    assert.equal(await isAsTaught(setAt(scenario, "model.lag", 17)), false);
  }
});
