import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import {
  checkScenario,
  embedRecording,
  openJson,
  readJson,
  scenarioFileText,
} from "../../web/src/scenario/file.ts";
import { isScenarioFragment, packScenario, unpackFragment } from "../../web/src/scenario/link.ts";
import { NILE_MODEL, NILE_SCENARIO } from "../support/nile.ts";

const fragmentOf = (text) => `#v1.${deflateSync(text).toString("base64url")}`;
const follow = async (fragment) => openJson(await unpackFragment(fragment));

// JSON has no negative zero, and no estimate depends on that sign.
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const index = fc.maxSafeNat();
const text = fc.string({
  unit: fc.oneof(fc.constantFrom(..."\"'\\<>[],\n1 "), fc.string({ unit: "binary" })),
});
const record = (fields, requiredKeys = Object.keys(fields)) =>
  fc.record(fields, { requiredKeys, noNullPrototype: true });
const label = fc.oneof(text, record({ en: text, zh: text }));
const matrix = fc.array(fc.array(number, { maxLength: 5 }), { maxLength: 5 });
const model = record({
  kind: fc.constant("kalman"),
  F: fc.oneof(matrix, fc.array(matrix)),
  R: matrix,
  lag: index,
});
const source = fc.oneof(
  record({ kind: fc.constant("simulation"), steps: fc.integer({ min: 1 }), seed: index, world: model }),
  record({
    kind: fc.constant("file"),
    name: text,
    columns: record({ y: fc.array(text) }),
    values: record({ y: fc.array(fc.array(fc.option(number))) }),
  }),
);
const scenarios = record(
  {
    version: fc.constant(1),
    model,
    source,
    title: label,
    edits: fc.array(record({ channel: index, row: index, offset: number })),
    compare: fc.array(record({ label, model }), { maxLength: 3 }),
  },
  ["version", "model", "source"],
);

test("a scenario survives its link, to the last bit", async () => {
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const url = new URL(`https://example.org/lab/#${await packScenario(scenario)}`);
    assert.ok(isScenarioFragment(url.hash));
    assert.deepEqual(checkScenario(await unpackFragment(url.hash)), scenario);
  });
  await fc.assert(property, { seed: 6, numRuns: 200 });
});

test("a scenario survives its file", async () => {
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const file = new Blob([scenarioFileText({ scenario })]);
    assert.deepEqual(checkScenario(await readJson(file)), embedRecording({ scenario }));
  });
  await fc.assert(property, { seed: 7, numRuns: 200 });
});

test("a link is plain zlib, as the docs say", async () => {
  const [version, payload] = (await packScenario(NILE_SCENARIO)).split(".");
  assert.equal(version, "v1");
  assert.deepEqual(JSON.parse(String(inflateSync(Buffer.from(payload, "base64url")))), NILE_SCENARIO);
});

test("a link cut anywhere is refused as damaged", async () => {
  const fragment = await packScenario(NILE_SCENARIO);
  for (let length = 1; length < fragment.length; length++) {
    assert.ok(isScenarioFragment(fragment.slice(0, length)));
    await assert.rejects(follow(fragment.slice(0, length)), { path: "link", code: "damaged" }, `${length}`);
  }
});

test("a link with any one character changed never opens another scenario", async () => {
  const fragment = await packScenario(NILE_SCENARIO);
  for (let at = 3; at < fragment.length; at++) {
    const changed = fragment.slice(0, at) + (fragment[at] === "A" ? "z" : "A") + fragment.slice(at + 1);
    await follow(changed).then(
      ({ scenario }) => assert.deepEqual(scenario, NILE_SCENARIO),
      (error) => assert.equal(error.code, "damaged"),
    );
  }
});

test("punctuation stuck to the end of a link does no harm", async () => {
  assert.deepEqual((await follow(`#${await packScenario(NILE_SCENARIO)}).`)).scenario, NILE_SCENARIO);
});

test("an ordinary fragment is not taken for a link", () => {
  for (const fragment of ["", "#", "#variance", "#top"]) assert.equal(isScenarioFragment(fragment), false);
});

test("a newer packing and a newer scenario each say so", async () => {
  await assert.rejects(follow("#v2.anything"), { code: "version", message: /newer version/ });
  const newer = JSON.stringify({ ...NILE_SCENARIO, version: 2, somethingNew: true });
  await assert.rejects(follow(fragmentOf(newer)), { code: "version", message: /newer version/ });
});

test("a link that is huge, or unpacks to something huge or deep, meets a limit", async () => {
  await assert.rejects(follow(`#v1.${"A".repeat(300_000)}`), { code: "limit" });
  await assert.rejects(follow(fragmentOf(Buffer.alloc(100e6, " "))), { code: "limit", message: /unpacked/ });
  const deep = `{"version":1,"model":${"[".repeat(500_000)}${"]".repeat(500_000)}}`;
  await assert.rejects(follow(fragmentOf(deep)), { code: "limit", message: /nested/ });
});

test("JSON that is no scenario is refused", async () => {
  for (const json of ["null", "3", "[]", '"text"', "{}", JSON.stringify(NILE_MODEL)]) {
    await assert.rejects(follow(fragmentOf(json)), { name: "FilterlabError", path: "version" });
  }
});
