import assert from "node:assert/strict";
import { test } from "node:test";
import { openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";

function equations(page) {
  return page.locator(".design-equations math");
}

function row(page, name) {
  return page.locator(".design-panel").getByRole("row", { name });
}

test("the Wiener example shows its filter, which follows the lag", async (t) => {
  const page = await openLab(t, "?scenario=wiener-paper");
  await equations(page).filter({ hasText: "0.59121" }).first().waitFor();
  assert.equal(await equations(page).filter({ hasText: "2.3382" }).count(), 1);
  // With one output, (9) changes nothing: D̃ is D.
  const right = page.locator(".design-equations", { hasText: "The right factorisation (9)" });
  assert.match(await right.locator("math").last().textContent(), /0\.16915.*0\.087864/);
  assert.match(await row(page, /^State x₁/).innerText(), /0\.929098/);
  await page.getByRole("combobox", { name: "Estimate", exact: true }).selectOption({ label: "State x₂" });
  await equations(page).filter({ hasText: "0.23168" }).filter({ hasNotText: "0.59121" }).waitFor();

  await page.getByRole("slider", { name: /^Lag/ }).press("ArrowRight");
  await page.getByRole("heading", { name: "The designed smoother" }).waitFor();
  await settled(page);
  const variance = await page.locator("filter-lab").evaluate((lab) => lab.result.estimate.variance[0][50]);
  assert.ok((await row(page, /^State x₁/).innerText()).includes(variance.toPrecision(6).slice(0, 6)));
  await page.getByText("The slowest pole has size 0.296").waitFor();
});

test("the evidence against the print is shown for the papers' examples alone", async (t) => {
  const page = await openLab(t, "?scenario=wiener-paper");
  assert.match(await row(page, /^D₁/).innerText(), /−0\.169149\s+−0\.090265\s+−0\.090265/);
  assert.match(await row(page, /^Error variance of x₁/).innerText(), /0\.929098\s+0\.96[56]/);
  const scenario = await scenarioOf(page);
  await setScenario(page, { ...scenario, model: { ...scenario.model, R: [[2]] } });
  await row(page, /^D₁/).waitFor({ state: "detached" });

  const other = await openLab(t, "?scenario=deconvolution-paper&lang=zh");
  assert.match(await row(other, /^a₁/).innerText(), /−1\.52\s+1\.52\s+−1\.52/);
  assert.match(await row(other, /^s₁ 的误差方差/).innerText(), /0\.171317\s+0\.172012/);
});

test("a long smoother is abridged, and fits a phone", async (t) => {
  const page = await openLab(t, "?scenario=echo&show=design", { viewport: { width: 375, height: 800 } });
  const scenario = await scenarioOf(page);
  await setScenario(page, { ...scenario, model: { ...scenario.model, lag: 1000 } });
  await equations(page).filter({ hasText: "+1000" }).waitFor();
  await page.getByText("Long polynomials show their largest terms").waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
});
