import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateOf, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, plot } from "./lab-page.ts";

const panel = (page, name) => page.locator(`[data-panel=${name}]`);
const box = (page, name) => page.getByRole("textbox", { name, exact: true });
const rowOf = (page, name) => page.locator(".formula").filter({ has: box(page, name) });

async function after(page) {
  await settled(page);
  return scenarioOf(page);
}

test("a mistake is marked at its character, and the nearest name mends it", async (t) => {
  const page = await openLab(t, "?scenario=pendulum&show=model");
  const before = await estimateOf(page);
  const row = rowOf(page, "Rate of ω");
  await row.locator("mfrac").nth(1).waitFor();
  await box(page, "Rate of ω").fill("-g/L*sinn(θ) - c*ω");
  assert.equal(await row.locator("mark").textContent(), "sinn");
  await button(row, "Change to sin").click();
  assert.equal((await after(page)).model.rates[1], "-g/L*sin(θ) - c*ω");
  assert.deepEqual(await estimateOf(page), before);

  await box(page, "Rate of ω").fill('θ + <img src=x onerror="alert(1)">');
  assert.equal(await row.locator("mark").textContent(), "=");
  assert.equal(await page.locator("img").count(), 0);
});

test("an unknown name becomes a parameter with a slider, and then a state", async (t) => {
  const page = await openLab(t, "?scenario=pendulum&show=model");
  await box(page, "Formula of y₁").fill("增益*L*sin(θ)");
  await button(page, "Make 增益 a parameter").click();
  await settled(page);
  const before = await estimateOf(page);
  await page.getByRole("slider", { name: "增益" }).press("End");
  assert.equal((await after(page)).model.parameters.增益, 2);
  assert.notDeepEqual(await estimateOf(page), before);

  await box(page, "Name of 增益").fill("L");
  await box(page, "Name of 增益").press("Enter");
  await page.getByText("“L” is already in use.").waitFor();
  await box(page, "Name of 增益").fill("k");
  await box(page, "Name of 增益").press("Enter");
  await button(page, "Estimate k as a drifting state").click();
  const { model, view } = await after(page);
  assert.deepEqual([model.states, model.measure, view.state], [["θ", "ω", "k"], ["k*L*sin(θ)"], 2]);
  assert.equal((await estimateOf(page)).length, 3);
  await page.getByRole("slider", { name: "Drift of k" }).waitFor();
});

test("the world can have other equations, and the filter is then told that it does not fit", async (t) => {
  const page = await openLab(t, "?scenario=pendulum&show=model");
  await button(page, "Give the world other equations").click();
  await box(page, "Rate of ω").fill("-4*g/L*sin(θ)");
  const { model, source } = await after(page);
  assert.deepEqual([model.rates[1], source.world.rates[1]], ["-g/L*sin(θ) - c*ω", "-4*g/L*sin(θ)"]);
  await page.locator(".status .notice.warn").waitFor();
});

test("on the growth model, the race puts the particle filter first and the extended one last", async (t) => {
  const page = await openLab(t, "?scenario=growth");
  await button(page, "Race the methods").click();
  const errorOf = async (name) =>
    Number(await panel(page, "race").getByRole("row", { name }).getByRole("cell").first().textContent());
  const [particle, unscented, extended] = await Promise.all(
    ["Particle", "Unscented", "Extended"].map(errorOf),
  );
  assert.ok(
    particle < unscented && unscented < extended && extended > 2 * particle,
    `${[particle, unscented, extended]}`,
  );
});

test("each method is drawn by its own means, and the particles hold two peaks", async (t) => {
  const page = await openLab(t, "?scenario=growth&show=inside");
  const inside = panel(page, "inside");
  await inside.getByText("This belief has 2 peaks").waitFor();
  await inside.getByText("The cloud of particles", { exact: true }).waitFor();
  for (const [method, mark] of [
    ["Extended filter", "Tangent"],
    ["Unscented filter", "Sigma points"],
  ]) {
    await button(inside, method).click();
    await inside.getByText(mark, { exact: true }).first().waitFor();
    assert.equal(await inside.getByText("This belief has").count(), 0);
  }
});

test("the aircraft's models are plotted by name, and each has its own editor", async (t) => {
  const page = await openLab(t, "?scenario=aircraft&show=model");
  await plot(page, "parameters").getByText("Left turn", { exact: true }).waitFor();
  await button(page, "Add a model").click();
  await plot(page, "parameters").getByText("Model 4", { exact: true }).waitFor();
  await button(page, "Remove Model 4").click();
  await button(page, "Edit Left turn").click();
  await box(page, "Value of turn").fill("12");
  const { models } = (await after(page)).model;
  assert.deepEqual(
    models.map(({ parameters }) => parameters?.turn),
    [undefined, 12, 9],
  );
  assert.equal(await page.locator(".status .notice.bad").count(), 0);
});

test("a Kalman model written out as equations gives the same estimate", async (t) => {
  const page = await openLab(t, "?scenario=target&show=model");
  const scenario = await scenarioOf(page);
  // A world of its own keeps the data as they are.
  await setScenario(page, { ...scenario, source: { ...scenario.source, world: scenario.model } });
  const before = (await estimateOf(page)).flat();
  await page.getByRole("combobox", { name: "Estimator", exact: true }).selectOption("nonlinear");
  assert.equal(await box(page, "Next value of x1").inputValue(), "x1 + x3");
  await settled(page);
  const now = (await estimateOf(page)).flat();
  assert.ok(now.every((value, index) => Math.abs(value - before[index]) < 1e-6));
  assert.equal(await page.locator(".status .notice.bad").count(), 0);
});

test("Fit finds a named parameter that the filter had wrong", async (t) => {
  const page = await openLab(t, "?scenario=battery&show=model,fit");
  await box(page, "Value of r").fill("0.06");
  await settled(page);
  await panel(page, "fit").getByRole("combobox", { name: "r", exact: true }).selectOption("whole");
  await panel(page, "fit").locator("button.primary").click();
  await panel(page, "fit").locator("table").waitFor();
  const { r } = (await after(page)).model.parameters;
  assert.ok(Math.abs(r - 0.04) < 0.005, String(r));
});
