import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { packScenario } from "../../web/src/scenario/link.ts";
import { estimateOf, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, levelScenario, plot } from "./lab-page.ts";

async function tableOf(page, name = "estimate") {
  await plot(page, name)
    .getByRole("button", { name: /^Show as a table/ })
    .click();
  await plot(page, name).locator("tbody tr").first().waitFor();
  return plot(page, name)
    .locator("tr")
    .evaluateAll((rows) => rows.map((row) => Array.from(row.cells, (cell) => cell.textContent)));
}

test("the ride marks its bad fix until the gate is taken away, and its link draws the same", async (t) => {
  const page = await openLab(t, "?scenario=ride&show=model");
  await plot(page).getByText("Rejected", { exact: true }).waitFor();
  await plot(page, "plane").getByText("Rejected", { exact: true }).waitFor();
  const other = await openLab(t, `#${await packScenario(await scenarioOf(page))}`);
  assert.deepEqual(await estimateOf(other), await estimateOf(page));
  await page.getByLabel("Reject outliers").click();
  await plot(page).getByText("Rejected", { exact: true }).waitFor({ state: "detached" });
});

test("a file's uneven dates and accuracy reach the filter, and the forecast reaches the plot and the export", async (t) => {
  const page = await openLab(t, "?show=data");
  const days = [1, 2, 3, 6, 7, 8, 9, 10, 13, 14, 15, 16];
  const rows = days.map((day, row) => `2024-03-${String(day).padStart(2, "0")},${100 * day + (row % 3)},0.5`);
  const buffer = Buffer.from(`date,level,acc\n${rows.join("\n")}\n`);
  await page
    .locator("[data-panel=data] input[type=file]")
    .setInputFiles({ name: "gauge.csv", mimeType: "text/csv", buffer });
  // A column named "acc" may be an acceleration, so it starts as a measurement.
  await button(page, "Remove the last").click();
  await page.waitForFunction(
    () => document.querySelector("filter-lab").scenario.source.columns.y.length === 1,
  );
  await button(page, "Level").click();
  await page.getByText("the model runs in continuous time").waitFor();
  await page.getByLabel("Accuracy (standard deviation)").selectOption("acc");
  await page.waitForFunction(() => document.querySelector("filter-lab").scenario.source.columns.sd);
  await page.getByLabel("Forecast", { exact: true }).fill("3");
  await plot(page).getByText("Forecast", { exact: true }).waitFor();
  await settled(page);
  const scenario = await scenarioOf(page);
  assert.deepEqual([scenario.model.kind, scenario.model.timeUnit], ["continuous", "day"]);

  const table = await tableOf(page);
  // The first row is its measurement, within 1.96 times its own accuracy.
  assert.deepEqual([table[1][0], table[1].at(-1)], ["2024-03-01", "99.02 … 100.98"]);
  assert.deepEqual(
    table.slice(-3).map(([date]) => date),
    ["2024-03-17", "2024-03-18", "2024-03-19"],
  );
  await setScenario(page, { ...scenario, view: { open: ["share"] } });
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Results as CSV" }).click();
  assert.match(readFileSync(await (await download).path(), "utf8"), /\n2024-03-19,,,1\d{3}\.\d+,/);
});

test("the editor sets the start and the angles, and what is unknown shows as infinite", async (t) => {
  const page = await openLab(t);
  await setScenario(page, { ...levelScenario([null, 359, 1]), view: { open: ["model"] } });
  await button(page, "Automatic").click();
  assert.equal(await page.locator("[data-field=P0]").count(), 0);
  await page.getByLabel("Some sensors measure angles").click();
  await settled(page);
  const table = await tableOf(page);
  assert.deepEqual(table[1].slice(1), ["–", "–", "−∞ … ∞"]);
  assert.deepEqual(table[3].slice(1, 3), ["361", "360"]);
  await button(page, "Diffuse").click();
  assert.equal((await scenarioOf(page)).model.P0, "diffuse");
  await button(page, "Stated").click();
  await page.locator("[data-field=P0]").waitFor();
});
