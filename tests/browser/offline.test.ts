import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { estimateOf, newPage, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { assertFilteredNile, NILE_SCENARIO } from "../support/nile.ts";
import { Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";
import { logPath } from "../support/tables.ts";

test("the offline file is the whole lab, alone in a folder with no network", async (t) => {
  const file = join(new Project().folder, "lab.html");
  copyFileSync(join(ROOT, "dist/filterlab-offline.html"), file);
  const page = await newPage(t, { offline: true });
  const requests = new Set();
  page.on(
    "request",
    (request) => /^(blob|data):/.test(request.url()) || requests.add(request.url().split(/[?#]/)[0]),
  );

  await page.goto(`${pathToFileURL(file)}?lesson=vector&show=step,share`);
  await settled(page);
  await page.locator("math").first().waitFor();
  await page.getByRole("button", { name: "Save scenario" }).waitFor();

  const worker = page.waitForEvent("worker");
  await setScenario(page, { ...NILE_SCENARIO, source: { kind: "simulation", steps: 500_000, seed: 1 } });
  await worker;
  assert.equal((await scenarioOf(page)).source.steps, 500_000);

  await setScenario(page, NILE_SCENARIO);
  await page.reload();
  await settled(page);
  assertFilteredNile((await estimateOf(page))[0]);

  await page.getByRole("button", { name: "Use your own data" }).click();
  for (const [name, y] of [
    ["workbook.xlsx", "Level (m)"],
    ["track.gpx", "lat"],
  ]) {
    await page.locator("[data-panel=data] input[type=file]").setInputFiles(logPath(name));
    await page.waitForFunction(
      (name) => document.querySelector("filter-lab").scenario.source.name === name,
      name,
    );
    assert.deepEqual((await scenarioOf(page)).source.columns.y[0], y);
  }
  assert.deepEqual([...requests], [pathToFileURL(file).href]);
});
