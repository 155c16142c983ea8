// Links, files and saved streams outlive releases. A failure here means that old ones would break: add a version instead.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { estimate as estimateRecord, init, resumeEstimator } from "../../web/src/api/index.ts";
import { openJson } from "../../web/src/scenario/file.ts";
import { unpackFragment } from "../../web/src/scenario/link.ts";
import { runScenario } from "../../web/src/scenario/run.ts";
import { assertFilteredNile } from "../support/nile.ts";

const fixture = (name) => JSON.parse(readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8"));

function assertSameNumbers(actual, recorded) {
  assert.equal(actual.length, recorded.length);
  for (const [row, value] of recorded.entries()) {
    const isSame = value === null ? Number.isNaN(actual[row]) : Math.abs(actual[row] - value) < 1e-9;
    assert.ok(isSame, `row ${row}: ${actual[row]} was ${value}`);
  }
}

test("a version 1 link opens to the numbers that it first gave", async () => {
  const frozen = fixture("link-v1.json");
  const { scenario } = await openJson(await unpackFragment(frozen.fragment));
  assert.deepEqual(scenario, frozen.scenario);
  const { data, estimate } = runScenario(scenario);
  assertSameNumbers(data.y[0], frozen.y);
  for (const [state, values] of frozen.x.entries()) assertSameNumbers(estimate.x[state], values);
});

test("a version 1 file opens with its data", async () => {
  const { scenario, recording } = await openJson(fixture("scenario-v1.json"));
  const { time, estimate } = runScenario(scenario, recording);
  assert.equal(time.values[99], 1970);
  assertFilteredNile(estimate.x[0]);
});

async function assertStreamsGoOn(file) {
  await init();
  const { savedAfter, streams } = fixture(file);
  for (const { saved, data } of streams) {
    const stream = resumeEstimator(saved);
    const rows = data.y[0].slice(savedAfter).map((_, later) => {
      const t = savedAfter + later;
      const entries = Object.entries(data).map(([name, it]) => [
        name,
        name === "time" ? it[t] : it.map((c) => c[t]),
      ]);
      return stream.step(Object.fromEntries(entries));
    });
    const whole = estimateRecord(saved.model, data);
    for (const { row, x, variance } of [...rows, ...stream.finish()]) {
      assertSameNumbers([x[0], variance[0]], [whole.x[0][row], whole.variance[0][row]]);
    }
  }
}

test("a version 1 stream of each kind goes on as if it had never stopped", () =>
  assertStreamsGoOn("streams-v1.json"));

test("so does one that was saved with a fixed lag in the plain form", () =>
  assertStreamsGoOn("streams-v1-plain-lag.json"));
