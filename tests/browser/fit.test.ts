import assert from "node:assert/strict";
import { test } from "node:test";
import { openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { NILE_FLOW, NILE_MODEL } from "../support/nile.ts";

const untuned = { ...NILE_MODEL, Q: [[1]], R: [[1]] };
const view = { open: ["fit"] };

function fitButton(page) {
  return page.getByRole("button", { name: "Fit to this data" });
}

test("a user's file is fitted by one button, and the fit can be undone", async (t) => {
  const page = await openLab(t, "?scenario=nile");
  const source = { kind: "file", name: "flow.csv", columns: { y: ["flow"] }, values: { y: [NILE_FLOW] } };
  await setScenario(page, { version: 1, model: untuned, source, view });
  await fitButton(page).click();
  await page.getByText("The search converged").waitFor();
  const { model } = await scenarioOf(page);
  assert.ok(Math.abs(model.Q[0][0] / 1469 - 1) < 0.001 && Math.abs(model.R[0][0] / 15099 - 1) < 0.001);
  assert.match(await page.getByRole("row", { name: "R[0][0]" }).innerText(), /15100\s+3146/);

  await page.getByRole("button", { name: "Undo" }).click();
  await page.getByText("The search converged").waitFor({ state: "detached" });
  assert.deepEqual((await scenarioOf(page)).model, untuned);
});

test("fitting chosen entries of a simulation changes them alone, and not its data", async (t) => {
  const page = await openLab(t, "?scenario=target&show=fit");
  const measured = () => page.locator("filter-lab").evaluate((lab) => Array.from(lab.result.data.y[0]));
  const [before, data] = [(await scenarioOf(page)).model, await measured()];
  await page.getByRole("combobox", { name: "Q · Process noise" }).selectOption("fixed");
  await page.getByRole("combobox", { name: "R · Sensor noise" }).selectOption("entries");
  assert.ok(await fitButton(page).isDisabled());
  await page.getByRole("checkbox", { name: "R[1][1]" }).check();
  await fitButton(page).click();
  await page.getByText("The search converged").waitFor();
  await settled(page);

  const { model } = await scenarioOf(page);
  assert.notEqual(model.R[1][1], before.R[1][1]);
  assert.deepEqual(model, { ...before, R: [before.R[0], [before.R[1][0], model.R[1][1]]] });
  assert.deepEqual(await measured(), data);
});

test("a continuous model with a gate is fitted despite its outliers", async (t) => {
  const page = await openLab(t, "?scenario=nile");
  const world = { kind: "continuous", A: [[-2]], H: [[1]], Q: [[4]], R: [[0.25]], gate: 4 };
  const source = { kind: "simulation", steps: 1000, seed: 1, world, faults: { outlierRate: 0.05 } };
  const model = { ...world, Q: [[1e-6]], R: [[1e-6]] };
  await setScenario(page, {
    version: 1,
    model,
    source,
    labels: { time: { name: "Time", step: 0.05 } },
    view,
  });
  await fitButton(page).click();
  await page.getByText("converged, on the measurements that pass the gate").waitFor();
  const { Q, R } = (await scenarioOf(page)).model;
  assert.ok(Math.abs(Q[0][0] / 4 - 1) < 0.3 && Math.abs(R[0][0] / 0.25 - 1) < 0.25, `${Q} ${R}`);
});

test("a long fit shows its progress, and cancelling it keeps the model", async (t) => {
  const page = await openLab(t, "?scenario=navigation&show=fit");
  const scenario = await scenarioOf(page);
  await setScenario(page, { ...scenario, source: { ...scenario.source, steps: 10_000 }, view });
  await page.getByRole("combobox", { name: "Q · Process noise" }).selectOption("whole");
  await fitButton(page).click();
  await page.locator("progress[value]").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.locator("progress").waitFor({ state: "detached" });
  assert.deepEqual((await scenarioOf(page)).model, scenario.model);
});
