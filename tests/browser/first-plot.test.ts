import assert from "node:assert/strict";
import { test } from "node:test";
import { kindOf } from "../../web/src/kinds/index.ts";
import { LESSONS, lessonScenario, loadLesson } from "../../web/src/lessons/catalog.ts";
import { loadPreset, PRESETS } from "../../web/src/presets/index.ts";
import { modelsOf } from "../../web/src/scenario/cost.ts";
import { setAt } from "../../web/src/scenario/paths.ts";
import { newPage, serveForTests } from "../support/browser.ts";
import { firstScreenDownloads } from "../support/first-screen.ts";

test("the first screen downloads at most 300 KB gzipped, wasm included", async (t) => {
  const downloads = await firstScreenDownloads(await newPage(t), await serveForTests());
  assert.equal(downloads.filter(({ name }) => name.endsWith(".wasm")).length, 1);
  const total = downloads.reduce((sum, { kilobytes }) => sum + kilobytes, 0);
  assert.ok(total <= 300, `${total} KB; was the wasm built with --quick?`);
});

const wasmFiles = (names) =>
  names.filter((name) => name.endsWith(".wasm")).map((name) => name.match(/(\w+)_bg/)[1]);

async function assertWithinLimit(t, query) {
  const downloads = await firstScreenDownloads(await newPage(t), await serveForTests(), query);
  const modules = wasmFiles(downloads.map(({ name }) => name));
  const total = downloads.reduce((sum, { kilobytes }) => sum + kilobytes, 0);
  t.diagnostic(`${Math.round(total)} KB`);
  assert.ok(total <= 600 && modules.length === 1, `${total} KB, with ${modules}`);
}

for (const { id } of PRESETS) {
  test(`the scenario ${id} downloads at most 600 KB gzipped, with one wasm module`, (t) =>
    assertWithinLimit(t, `?scenario=${id}`));
}

/** These panels fetch the complete module, in a lesson as anywhere else. */
const TOOLS = ["diagnostics", "experiments", "fit"];

// Of the steps that need the same kinds, panels and typesetting, the first stands for all.
const needs = new Set();
for (const { id } of LESSONS) {
  for (const [index, step] of (await loadLesson(id)).steps.entries()) {
    const scenario = await lessonScenario(id, index);
    const { open = [], picture } = scenario.view ?? {};
    const groups = new Set(modelsOf(scenario).map((model) => kindOf(model).group));
    const need = JSON.stringify([[...groups].sort(), open, !picture, JSON.stringify(step).includes("$")]);
    if (needs.has(need) || open.some((panel) => TOOLS.includes(panel))) continue;
    needs.add(need);
    test(`step ${index + 1} of the lesson ${id} downloads at most 600 KB gzipped`, (t) =>
      assertWithinLimit(t, `?lesson=${id}&step=${index + 1}`));
  }
}

test("a later scenario fetches the smallest module that has all the kinds used so far", async (t) => {
  const [page, server] = [await newPage(t), await serveForTests()];
  await firstScreenDownloads(page, server, "?scenario=echo");
  for (const [id, modules] of [
    ["thermometer", ["linear"]],
    ["self-tuning-paper", ["linear", "learning"]],
    ["wiener-paper", ["linear", "learning"]],
    ["shop", ["linear", "learning", "filterlab"]],
  ]) {
    await setScenario(page, await loadPreset(id));
    assert.deepEqual(wasmFiles(server.requests), modules, id);
  }
});

test("a long record of many states fetches the complete module once it is edited, and not before", async (t) => {
  const [page, server] = [await newPage(t), await serveForTests()];
  await firstScreenDownloads(page, server);
  await setScenario(page, setAt(await loadPreset("navigation"), "source.steps", 2000));
  assert.deepEqual(wasmFiles(server.requests), ["starter"]);
  const fetched = page.waitForRequest(/filterlab_bg/);
  await page.locator(".sliders input[type=range]").first().press("ArrowRight");
  await fetched;
});

async function setScenario(page, scenario) {
  await page
    .locator("filter-lab")
    .evaluate((lab, value) => void Object.assign(lab, { scenario: value }), scenario);
  await page.locator("filter-lab[state=ready]").waitFor();
}
