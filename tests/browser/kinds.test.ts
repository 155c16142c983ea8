import assert from "node:assert/strict";
import { test } from "node:test";
import { KIND_NAMES, KINDS } from "../../web/src/kinds/index.ts";
import { openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button } from "./lab-page.ts";

const simulated = (model) => ({
  version: 1,
  model,
  source: { kind: "simulation", steps: 40, seed: 1 },
  view: { open: ["model"] },
});

test("the editor turns a model into each kind, which runs, and is offered the panels that it declares", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const level = { kind: "kalman", F: [[0.5]], H: [[1]], Q: [[1]], R: [[1]], x0: [0], P0: [[1]] };
  for (const name of KIND_NAMES) {
    const { name: words, isStateSpace, hasDesign, canFit } = KINDS[name];
    await setScenario(page, simulated(level));
    await page.getByRole("combobox", { name: "Estimator" }).selectOption({ label: words.en });
    await page.waitForFunction(
      (kind) => document.querySelector("filter-lab").scenario.model.kind === kind,
      name,
    );
    await settled(page);
    assert.equal(await page.locator("filter-lab").getAttribute("state"), "ready", name);
    const offered = ["step", "design", "fit"].map((panel) => page.locator(`[data-opens=${panel}]`).count());
    assert.deepEqual((await Promise.all(offered)).map(Boolean), [isStateSpace, hasDesign, canFit], name);
  }
});

test("a size stops at the crate's limit, and a method's own switch shows only with that method", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  await setScenario(page, simulated({ kind: "adaptive", order: 31 }));
  for (let click = 0; click < 3; click++) await button(page, "One more: Order").click();
  assert.equal((await scenarioOf(page)).model.order, 32);

  const guard = page.locator(".sliders").getByLabel("Guard against negative variances");
  assert.equal(await guard.count(), 0);
  await setScenario(page, simulated({ kind: "adaptive", order: 2, method: "published" }));
  await guard.uncheck();
  assert.equal((await scenarioOf(page)).model.guard, false);
});
