import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Ajv } from "ajv";
import { loadPreset, PRESETS } from "../../web/src/presets/index.ts";
import { checkScenario, openJson } from "../../web/src/scenario/file.ts";
import { NILE_SCENARIO } from "../support/nile.ts";
import { samplesOf } from "../support/samples.ts";
import { ROOT } from "../support/server.ts";

const read = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));
const ajv = new Ajv({ strictTuples: false });
const isScenario = ajv.compile(read("dist/site/scenario.schema.json"));

test("the published schema accepts every built-in, frozen and documented scenario", async () => {
  const scenarios = [
    ...(await Promise.all(PRESETS.map(({ id }) => loadPreset(id)))),
    read("tests/fixtures/scenario-v1.json"),
    read("tests/fixtures/link-v1.json").scenario,
    ...samplesOf("docs/sharing.md", "json").map(({ code }) => JSON.parse(code)),
  ];
  for (const scenario of scenarios) {
    assert.ok(isScenario(scenario), ajv.errorsText(isScenario.errors));
    await openJson(scenario);
  }
});

test("the published schema refuses what the lab refuses", () => {
  const faults = [
    { version: 2 },
    { model: {} },
    { titel: "" },
    { source: { kind: "simulation", steps: 1.5, seed: 1 } },
    { view: { plane: [0, 1, 2] } },
  ];
  for (const scenario of faults.map((fault) => ({ ...NILE_SCENARIO, ...fault }))) {
    assert.equal(isScenario(scenario), false);
    assert.throws(() => checkScenario(scenario), { name: "FilterlabError" });
  }
});

test("the published lesson schema accepts the frozen lesson", () => {
  const isLesson = ajv.compile(read("dist/site/lesson.schema.json"));
  assert.ok(isLesson(read("tests/fixtures/lesson-v1.json")), ajv.errorsText(isLesson.errors));
  assert.equal(isLesson(NILE_SCENARIO), false);
});
