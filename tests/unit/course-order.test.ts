// The course can be read from its first step on: nothing is used before it is explained.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../web/src/api/index.ts";
import { shownChannels } from "../../web/src/lab/stage/series.ts";
import { LESSONS, lessonScenario, loadLesson } from "../../web/src/lessons/catalog.ts";
import { textsOf } from "../../web/src/lessons/check.ts";
import { GLOSSARY } from "../../web/src/lessons/glossary.ts";
import { spansOf } from "../../web/src/lessons/markup.ts";
import { PARTS } from "../../web/src/lessons/parts.ts";
import { say } from "../../web/src/locales/words.ts";
import { runOf } from "./lessons/measure.ts";

await init();

const lessons = await Promise.all(LESSONS.map(({ id }) => loadLesson(id)));
const steps = await Promise.all(
  lessons.flatMap(({ id, steps }) =>
    steps.map(async (step, index) => ({ id, step, scenario: await lessonScenario(id, index) })),
  ),
);

const termsOf = (step, language) =>
  textsOf(step)
    .flatMap((text) => spansOf(say(text, language)))
    .flatMap(({ kind, target }) => (kind === "term" ? [target] : []));

/** The English that a step puts on the screen, its sliders' labels included. */
const wordsOf = ({ step, scenario }) =>
  [step.title, ...textsOf(step), ...scenario.sliders.map(({ label }) => label)]
    .map((text) => say(text, "en"))
    .join("\n");

/** How a use of each term looks, where its key is not the word itself. */
const USES = {
  "sensor-noise": /\bR\b/,
  "process-noise": /\bQ\b/,
  doubt: /\bP\b/,
  estimate: /\\hat/,
  transition: /\bF\b/,
  observation: /\bH\b/,
  "noise-gain": /\bG\b/,
  transpose: /\\mathrm\{T\}/,
  shift: /q\^\{-1\}|q⁻¹/,
  gain: /\bgain\b|\bK\b/,
  lag: /\b[Ll]ag\b/,
  observable: /observable/,
  response: /frequency response/,
  continuous: /continuous time/,
};
/** Everyday words, which a step may use in their everyday sense before it sharpens them. */
const EVERYDAY = ["average", "error"];

test("each term is linked to the glossary in the step that first uses it", () => {
  const early = [];
  for (const [term, { lesson }] of Object.entries(GLOSSARY)) {
    const use = USES[term] ?? new RegExp(`\\b${term.replaceAll("-", "[- ]")}`, "i");
    const linking = steps.filter(({ step }) => termsOf(step, "en").includes(term));
    assert.ok(linking.length > 0, `no step links ${term}`);
    assert.ok(
      lessons.some(({ id }) => id === lesson),
      lesson,
    );
    const first = steps.find((each) => use.test(wordsOf(each)));
    if (!EVERYDAY.includes(term) && first !== linking[0]) early.push(`${term}: ${first?.step.title.en}`);
  }
  assert.deepEqual(early, []);
});

test("both languages link the same terms, and the glossary has them all", () => {
  for (const { step } of steps) {
    assert.deepEqual(termsOf(step, "zh").sort(), termsOf(step, "en").sort(), step.title.en);
    for (const term of termsOf(step, "en")) assert.ok(Object.hasOwn(GLOSSARY, term), term);
  }
});

/** The plots and panels that a step shows, besides the main plot. */
async function shownIn(scenario) {
  const run = await runOf(scenario);
  const { view = {}, lesson } = scenario;
  const hidden = lesson.hide ?? [];
  const plots = {
    error: run.simulation && !hidden.includes("truth"),
    innovations: true,
    measurements: shownChannels(scenario.view, run).sensors.length === 0,
    plane: view.plane,
    picture: view.picture,
    input: run.estimate.u,
    parameters: run.estimate.theta,
  };
  const shown = [...Object.keys(plots).filter((name) => plots[name]), ...(view.open ?? [])];
  return shown.filter((name) => !hidden.includes(name));
}

test("each plot and panel is explained by the step that first shows it", async () => {
  const explanations = {
    error: /lower plot shows the \[error/,
    picture: /picture draws each as a bell curve/,
    innovations: /new plot at the bottom shows these surprises/,
    diagnostics: /Diagnostics panel/,
    measurements: /readings have a plot of their own/,
    step: /panel under the picture works these out/,
    plane: /map of its path/,
    fit: /Fit panel/,
    input: /second plot shows it/,
    design: /Design panel/,
    experiments: /Experiments lists both errors/,
    parameters: /lower plots show what it has learned/,
  };
  const seen = new Set();
  for (const each of steps) {
    for (const name of await shownIn(each.scenario)) {
      if (!seen.has(name)) assert.match(wordsOf(each), explanations[name], `${name} in ${each.id}`);
      seen.add(name);
    }
  }
  assert.deepEqual([...seen], Object.keys(explanations));
});

test("each lesson builds on earlier ones, and each part ends in a challenge", () => {
  const ids = lessons.map(({ id }) => id);
  for (const [index, { id, buildsOn = [] }] of lessons.entries()) {
    assert.equal(buildsOn.length > 0, index > 0, id);
    for (const earlier of buildsOn) assert.ok(ids.slice(0, index).includes(earlier), `${id} on ${earlier}`);
  }
  assert.deepEqual(
    PARTS.flatMap((part) => part.ids),
    ids,
  );
  for (const part of PARTS) assert.ok(lessons[ids.indexOf(part.ids.at(-1))].steps.at(-1).challenge);
});

test("a prediction comes before each move", () => {
  for (const { step } of steps) if (step.try?.set) assert.ok(step.question.predicts, step.title.en);
});

test("only the last part speaks of the papers", () => {
  for (const each of steps) {
    if (!PARTS.at(-1).ids.includes(each.id)) assert.doesNotMatch(wordsOf(each), /\bpaper/, each.id);
  }
});

test("every step of the first release still opens, in its lesson or where it has moved to", async () => {
  const released = {
    scalar: 4,
    vector: 5,
    mistuning: 4,
    smoothing: 3,
    nile: 3,
    conditional: 3,
    wiener: 4,
    deconvolution: 4,
    "self-tuning": 3,
    adaptive: 4,
  };
  for (const [id, count] of Object.entries(released)) {
    for (let step = 0; step < count; step++) {
      const { lesson } = await lessonScenario(id, step);
      const expected = id === "vector" && step >= 3 ? ["vector-paper", step - 3] : [id, step];
      assert.deepEqual([lesson.id, lesson.step], expected);
    }
  }
});
