import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import temml from "temml";
import { init } from "../../web/src/api/index.ts";
import { decodeJson } from "../../web/src/data/decode.ts";
import { PANELS } from "../../web/src/lab/parts.ts";
import { LESSONS, lessonScenario, loadLesson } from "../../web/src/lessons/catalog.ts";
import { checkLesson, textsOf } from "../../web/src/lessons/check.ts";
import { blocksOf, spansOf } from "../../web/src/lessons/markup.ts";
import { changed, startOf } from "../../web/src/lessons/steps.ts";
import { LANGUAGES, say } from "../../web/src/locales/words.ts";
import { openingScenario } from "../../web/src/presets/index.ts";
import { getAt } from "../../web/src/scenario/paths.ts";
import { assertClaimsHold, runOf } from "./lessons/measure.ts";
import { QUOTED } from "./lessons/quoted.ts";

await init();

const spansIn = (step, language) => textsOf(step).flatMap((text) => spansOf(say(text, language)));

/** The decimal fractions and percentages in running text. A number in brackets names an equation. */
const figuresIn = (text) => text.replace(/\(\d+\.\d+\)/g, "").match(/\d+\.\d+|\d+%/g) ?? [];

for (const { id } of LESSONS) {
  const lesson = await loadLesson(id);

  test(`${id}: is a valid lesson`, async () => {
    assert.equal((await checkLesson(lesson)).id, id);
    for (const { question, challenge } of lesson.steps) {
      if (!challenge) assert.equal(question.choices.filter((choice) => choice.correct).length, 1);
    }
  });

  test(`${id}: every claim holds`, async () => {
    await assertClaimsHold(lesson);
    for (const [name, { measure, value }] of lesson.steps.flatMap((step) =>
      Object.entries(step.claims ?? {}),
    )) {
      if (measure === "quoted")
        assert.equal(
          QUOTED[id][name].toFixed(value.split(".")[1]?.length ?? 0),
          value.replace("%", ""),
          name,
        );
    }
  });

  test(`${id}: every figure in the text is a claim or a setting, and every equation is typeset`, async () => {
    for (const step of lesson.steps) {
      const { model, source } = await startOf(lesson, step);
      const claimed = Object.values(step.claims ?? {}).map(({ set }) => set);
      const settings = ["95%", ...figuresIn(JSON.stringify([model, source, step.try?.set, claimed]))];
      for (const language of LANGUAGES) {
        const spans = spansIn(step, language);
        const contents = (...kinds) =>
          spans.filter(({ kind }) => kinds.includes(kind)).map(({ content }) => content);
        assert.deepEqual(new Set(contents("claim")), new Set(Object.keys(step.claims ?? {})), step.title.en);
        const loose = contents("text", "strong")
          .flatMap(figuresIn)
          .filter((figure) => !settings.includes(figure));
        assert.deepEqual(loose, [], step.title.en);
        for (const tex of contents("math", "display")) temml.renderToString(tex, { throwOnError: true });
      }
    }
  });

  test(`${id}: every step and trial runs, with sliders and panels that exist`, async () => {
    for (const step of lesson.steps) {
      const start = await startOf(lesson, step);
      for (const scenario of [start, changed(start, step.try?.set)]) {
        assert.equal((await runOf(scenario)).compared.length, scenario.compare?.length ?? 0);
      }
      for (const path of start.sliders.flatMap(({ paths }) => paths))
        assert.equal(typeof getAt(start, path), "number", path);
      for (const name of start.view?.open ?? []) assert.ok(PANELS.includes(name), name);
    }
  });
}

test("the first screen is the first step of the first lesson", async () => {
  assert.deepEqual(await lessonScenario(LESSONS[0].id), openingScenario);
});

const frozen = () => decodeJson(readFileSync(new URL("../fixtures/lesson-v1.json", import.meta.url)));

test("a lesson file of version 1 still opens, and its claims still hold", async () => {
  const scenario = await lessonScenario(frozen(), 1);
  assert.deepEqual(scenario.lesson, { id: "ruler", step: 1, file: frozen() });
  assert.deepEqual(scenario.model.R, [[4]]);
  await assertClaimsHold(await checkLesson(frozen()));
});

test("the example in the docs is a lesson whose claims hold", async () => {
  const page = readFileSync(new URL("../../docs/lessons.md", import.meta.url), "utf8");
  await assertClaimsHold(await checkLesson(JSON.parse(page.match(/```json\n(.*?)```/s)[1])));
});

test("a claim that is wrong in its last digit fails", async () => {
  await assert.rejects(assertClaimsHold(changed(frozen(), { "steps.0.claims.ten.value": "0.101" })), /ten/);
});

test("a faulty lesson is refused with its cause", async () => {
  const faults = [
    [{ format: "other" }, /not a lesson file/],
    [{ version: 2 }, /version 2/],
    [{ steps: [] }, /steps/],
    [{ "steps.0.titel": "x" }, /titel/],
    [{ scenario: "thermometre" }, /thermometre.*thermometer/],
    [{ "steps.0.text": "See {missing}." }, /Step 1 .*missing/],
    [{ "steps.0.text": "$x$ ".repeat(101) }, /Step 1 .*100 equations/],
    [{ "steps.0.question.choices.0.correct": false }, /Step 1 .*correct/],
    [{ "steps.1.set": { "model.R.3.0": 1 } }, /Step 2 .*model\.R\.3\.0/],
    [{ "steps.1.set": { "model.R": [[-1]] } }, /Step 2 .*R/],
    [{ "steps.1.set": { "source.stepz": 5 } }, /Step 2 .*stepz/],
    [{ "steps.0.try.set": { "model.lag": 0.5 } }, /Step 1 .*lag/],
    [{ buildsOn: ["scaler"] }, /scaler.*scalar/],
    [{ hide: ["lessons"] }, /hide/],
    [{ "steps.0.challenge": { best: {}, within: 0.1 } }, /Step 1 .*world/],
  ];
  for (const [changes, message] of faults) {
    await assert.rejects(lessonScenario(changed(frozen(), changes)), { name: "FilterlabError", message });
  }
  await assert.rejects(lessonScenario("nope"), /nope.*scalar/);
});

test("a step that does not exist opens the nearest one", async () => {
  assert.equal((await lessonScenario(frozen(), 99)).lesson.step, 1);
  assert.equal((await lessonScenario(frozen(), Number.NaN)).lesson.step, 0);
});

test("markup is split from text, and braces in equations are no claims", () => {
  assert.deepEqual(
    spansOf("<b>\\$5</b> **a** {n} $\\hat{x}$$$y$$ $").map(({ kind, content }) => `${kind}:${content}`),
    [
      "text:<b>",
      "text:$",
      "text:5</b> ",
      "strong:a",
      "text: ",
      "claim:n",
      "text: ",
      "math:\\hat{x}",
      "display:y",
      "text: $",
    ],
  );
});

test("only a web address makes a link", () => {
  const linksIn = (text) => spansOf(text).flatMap(({ kind, target }) => (kind === "link" ? [target] : []));
  assert.deepEqual(linksIn("[a](https://example.org/a_(b)) [c](http://example.org)."), [
    "https://example.org/a_(b)",
    "http://example.org",
  ]);
  for (const address of [
    "javascript:alert(1)",
    "data:text/html,x",
    "//example.org",
    " https://example.org",
  ]) {
    assert.deepEqual(linksIn(`[a](${address})`), [], address);
  }
});

test("lines that begin with a dash or a number make lists, but not inside an equation", () => {
  assert.deepEqual(blocksOf("a\n- b\n- c\n\n1. d\ne $$x\n- y$$"), [
    { kind: "p", items: ["a"] },
    { kind: "ul", items: ["b", "c"] },
    { kind: "ol", items: ["d"] },
    { kind: "p", items: ["e $$x\n- y$$"] },
  ]);
});
