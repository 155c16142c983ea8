// Each step's move is made, and what its right answer says is measured. A step without such a check fails.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../web/src/api/index.ts";
import { LESSONS, loadLesson } from "../../web/src/lessons/catalog.ts";
import { entryOf, FIRST_SEED, RECORDS, scoreOf } from "../../web/src/lessons/score.ts";
import { changed, startOf } from "../../web/src/lessons/steps.ts";
import { say } from "../../web/src/locales/words.ts";
import { getAt } from "../../web/src/scenario/paths.ts";
import { BASICS } from "./course/basics.ts";
import { DATA } from "./course/data.ts";
import { NONLINEAR } from "./course/nonlinear.ts";
import { near, observe, rms } from "./course/observe.ts";
import { PAPERS } from "./course/papers.ts";
import { STATES } from "./course/states.ts";
import { runOf } from "./lessons/measure.ts";

await init();

/** For each step of a lesson: the words of its right answer, and a check of the runs before and after its move. */
const CHECKS = { ...BASICS, ...STATES, ...DATA, ...NONLINEAR, ...PAPERS };

async function checkQuestion(start, step, [answer, check] = []) {
  assert.ok(check, "no check measures this step");
  const matching = step.question.choices.filter(({ text }) => answer.test(say(text, "en")));
  assert.deepEqual(
    matching.map(({ correct }) => correct),
    [true],
  );
  const move = step.try?.set;
  if (move) assert.equal(check.length, 2, "the check does not look at the move");
  await check(await observe(start), move && (await observe(changed(start, move))));
}

async function checkChallenge(start, { challenge }) {
  const score = (scenario) => scoreOf(challenge, start, entryOf(start, scenario), runOf);
  assert.equal((await score(start)).passed, false);

  // A student who ends near the best settings, and not on them, passes.
  const roughly = Object.entries(challenge.best).map(([path, value]) => {
    const { scale } = start.sliders.find(({ paths }) => paths.includes(path));
    return [path, value * { log: 1.2, linear: 1.01, integer: 1 }[scale]];
  });
  assert.equal((await score(changed(start, Object.fromEntries(roughly)))).passed, true);

  // No slider at either end passes on its own.
  for (const { paths, min, max } of start.sliders) {
    for (const end of [min, max]) {
      const moved = changed(start, Object.fromEntries(paths.map((path) => [path, end])));
      assert.equal((await score(moved)).passed, false, `${paths} at ${end}`);
    }
  }

  // The score, by other sums over the same records.
  const errorOf = async (scenario) => {
    const seeds = Array.from({ length: RECORDS }, (_, record) => FIRST_SEED + record);
    const runs = await Promise.all(seeds.map((seed) => observe(changed(scenario, { "source.seed": seed }))));
    return rms(runs.map((run) => run.error(challenge.channel)));
  };
  const ratio = (await errorOf(start)) / (await errorOf(changed(start, challenge.best)));
  near((await score(start)).ratio, ratio, 0.005);
}

for (const { id } of LESSONS) {
  const lesson = await loadLesson(id);
  for (const [index, step] of lesson.steps.entries()) {
    test(`${id}, step ${index + 1}: ${step.title.en}`, async () => {
      const start = await startOf(lesson, step);
      for (const [path, value] of Object.entries(step.try?.set ?? step.challenge?.best ?? {})) {
        const slider = start.sliders.find(({ paths }) => paths.includes(path));
        if (slider) assert.ok(slider.min <= value && value <= slider.max, `no slider reaches ${value}`);
        assert.notDeepEqual(getAt(start, path), value);
      }
      if (step.challenge) await checkChallenge(start, step);
      else await checkQuestion(start, step, CHECKS[id]?.[index]);
    });
  }
}

test("a challenge counts only the sliders, so a quieter world wins nothing", async () => {
  const lesson = await loadLesson("tune-thermometer");
  const start = await startOf(lesson, lesson.steps[0]);
  const edited = changed(start, { "source.world.R.0.0": 0, "model.lag": 20, "model.Q.0.0": 3 });
  assert.deepEqual(entryOf(start, edited), { ...start.model, Q: [[3]] });
});
