import assert from "node:assert/strict";
import { test } from "node:test";
import { openJson, readJson, scenarioFileText } from "../../web/src/scenario/file.ts";
import { fileStem } from "../../web/src/share/file-name.ts";
import { NILE_MODEL, NILE_SCENARIO } from "../support/nile.ts";

const simulation = { kind: "simulation", steps: 10, seed: 1 };
const own = { ...NILE_SCENARIO, source: { kind: "file", name: "river.csv", columns: { y: ["flow"] } } };
const recording = {
  y: [Float64Array.of(1120.25, Number.NaN, 963)],
  input: undefined,
  time: { values: Float64Array.of(1, 2, 3), dates: false },
};

test("a user's data is in a file only on request, and comes back outside the scenario", async () => {
  assert.doesNotMatch(scenarioFileText({ scenario: own }), /1120/);
  const text = scenarioFileText({ scenario: own, recording });
  assert.match(text, /\[1120\.25, null, 963\]/);
  assert.deepEqual(await openJson(JSON.parse(text)), { scenario: own, recording });
});

test("a file may have a byte-order mark, be UTF-16, or name its schema", async () => {
  const scenario = { ...NILE_SCENARIO, title: "尼罗河" };
  const text = `\ufeff${JSON.stringify({ $schema: "scenario.schema.json", ...scenario })}`;
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]) {
    assert.deepEqual((await openJson(await readJson(new Blob([bytes])))).scenario, scenario);
  }
});

test("a misspelt field is refused with the nearest right name", async () => {
  const { model, ...rest } = NILE_SCENARIO;
  const cases = [
    [{ ...rest, modle: model }, "modle", "model"],
    [{ ...NILE_SCENARIO, source: { kind: "simulation", Steps: 5, seed: 1 } }, "source.Steps", "steps"],
    [{ ...NILE_SCENARIO, source: { ...simulation, faults: { bais: 1 } } }, "source.faults.bais", "bias"],
    [{ ...NILE_SCENARIO, edits: [{ channel: 0, row: 1, ofset: 2 }] }, "edits.0.ofset", "offset"],
    [{ ...NILE_SCENARIO, title: { en: "a", zn: "b" } }, "title.zn", "en|zh"],
    [{ ...NILE_SCENARIO, model: { ...model, lagg: 1 } }, "model.lagg", "lag"],
  ];
  for (const [json, path, nearest] of cases) {
    await assert.rejects(openJson(json), { path, message: new RegExp(`mean \\W?(${nearest})\\b`) });
  }
});

test("a wrong value is refused by its path, in both languages", async () => {
  const cases = [
    [{ version: 1, model: NILE_MODEL }, "source"],
    [{ ...NILE_SCENARIO, source: { ...simulation, steps: 2.5 } }, "source.steps"],
    [{ ...NILE_SCENARIO, source: { kind: "sensor" } }, "source.kind"],
    [{ ...NILE_SCENARIO, title: "x".repeat(5000) }, "title"],
    [{ ...NILE_SCENARIO, model: { ...NILE_MODEL, R: [[-1]] } }, "model.R"],
    [{ ...NILE_SCENARIO, source: { ...simulation, world: { ...NILE_MODEL, F: "one" } } }, "source.world.F"],
    [{ ...NILE_SCENARIO, compare: [{ label: "", model: { kind: "other" } }] }, "compare.0.model.kind"],
  ];
  for (const [json, path] of cases) {
    await assert.rejects(openJson(json), (error) => {
      assert.equal(error.path, path);
      assert.match(error.text.zh, /\p{Script=Han}/u);
      assert.ok(error.message.length < 400, error.message);
      return true;
    });
  }
});

test("a saved file's name keeps only the words of the data's name", () => {
  assert.equal(fileStem({ source: { kind: "file", name: "../流量 2024:a.csv" } }), "流量-2024-a");
  assert.equal(fileStem({ source: { kind: "file", name: "???" } }), "scenario");
});
