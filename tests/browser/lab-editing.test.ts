import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateOf, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, levelScenario, paste, pictureOf, plot } from "./lab-page.ts";

const cell = (page, symbol, row = 1, column = 1) =>
  page.getByLabel(`${symbol}, row ${row}, column ${column}`, { exact: true });
const modelOf = async (page) => (await scenarioOf(page)).model;
const resultOf = (page) =>
  page.locator("filter-lab").evaluate(({ result }) => ({
    y: [...result.data.y[0]],
    truth: [...result.truth[0]],
    x: [...result.estimate.x[0]],
  }));
const rms = (values, truth) =>
  Math.sqrt(values.reduce((sum, value, row) => sum + (value - truth[row]) ** 2, 0) / values.length);

test("an invalid edit shows its message beside the field, and keeps the last good plot", async (t) => {
  const page = await openLab(t, "?scenario=thermometer&show=model");
  await cell(page, "R").waitFor();
  const before = await pictureOf(page);
  await cell(page, "R").fill("-1");
  await page.locator("[data-field=R]").getByRole("alert").filter({ hasText: /R/ }).waitFor();
  assert.equal(await page.locator(".model-field [role=alert]").count(), 1);
  assert.equal(await pictureOf(page), before);

  await cell(page, "R").fill("lots");
  await page.getByText("Type a number").waitFor();
  await cell(page, "R").fill("4");
  await settled(page);
  assert.equal(await page.getByRole("alert").count(), 0);
  assert.equal(
    await page.getByRole("slider", { name: "Sensor noise R" }).getAttribute("aria-valuetext"),
    "4",
  );
});

test("a pasted matrix resizes the model, covariances stay symmetric, and optional fields come and go", async (t) => {
  const page = await openLab(t, "?scenario=thermometer&show=model");
  await paste(cell(page, "F"), "np.array([[1, 1], [0, 1]])");
  await cell(page, "Q", 1, 2).fill("0.01");
  await page.getByRole("button", { name: /^Add B/ }).click();
  await button(page, "One more: Sensors").click();
  await settled(page);
  const { F, H, Q, B } = await modelOf(page);
  assert.deepEqual(
    { F, H, Q, B },
    {
      F: [
        [1, 1],
        [0, 1],
      ],
      H: [
        [1, 0],
        [0, 1],
      ],
      Q: [
        [0.05, 0.01],
        [0.01, 1],
      ],
      B: [[1], [0]],
    },
  );
  assert.equal((await estimateOf(page)).length, 2);

  await button(page, "Remove B").click();
  await button(page, "Edit R as text").click();
  const text = page.locator("[data-field=R] textarea");
  await text.fill("[1 2; 3]");
  await text.blur();
  await page.locator("[data-field=R]").getByRole("alert").waitFor();
  assert.equal(await text.inputValue(), "[1 2; 3]");
  await text.fill("diag([2 3])");
  await text.blur();
  await settled(page);
  const model = await modelOf(page);
  assert.deepEqual(
    [model.R, model.B],
    [
      [
        [2, 0],
        [0, 3],
      ],
      undefined,
    ],
  );
});

test("a polynomial gains a term, and takes a pasted list as its coefficients", async (t) => {
  const page = await openLab(t, "?scenario=echo&show=model");
  await paste(cell(page, "B q⁰"), "1, 0.5");
  await button(page, "Add a term to B").click();
  await cell(page, "B q⁻²").fill("0.25");
  await settled(page);
  assert.deepEqual((await modelOf(page)).channel.B, [[[1]], [[0.5]], [[0.25]]]);
});

test("a scenario without sliders gets them, and the whole-record smoother is one tick away", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  await setScenario(page, levelScenario([2, 4, 6]));
  assert.deepEqual(await page.locator(".sliders .slider > :first-child").allTextContents(), [
    "Process noise Q",
    "Sensor noise R",
    "Lag",
  ]);
  await page.getByLabel("Smooth with the whole record").check();
  await settled(page);
  for (const value of (await estimateOf(page))[0]) assert.ok(Math.abs(value - 12 / 4) < 1e-12);
});

test("mistuning leaves the data alone, and the table sets the errors side by side", async (t) => {
  const page = await openLab(t, "?scenario=thermometer&show=experiments");
  const matched = await resultOf(page);
  await page.getByLabel("The world follows").uncheck();
  await button(page, "Pin this estimate").click();
  await page.locator(".sliders").getByRole("slider", { name: "Sensor noise R" }).press("End");
  await settled(page);
  const mistuned = await resultOf(page);
  assert.deepEqual(mistuned.y, matched.y);

  const expected = [mistuned.x, matched.x, matched.y, matched.x].map((values) => rms(values, matched.truth));
  assert.deepEqual(await page.locator(".score-name").allTextContents(), [
    "Estimate",
    "Pinned 1",
    "Raw sensor",
    "Optimum at this lag",
  ]);
  assert.deepEqual(
    (await page.locator(".scores td").allTextContents()).map(Number),
    expected.map((value) => Number(value.toPrecision(3))),
  );
  assert.match(await plot(page).locator(".legend").textContent(), /Pinned 1/);
  await button(page, "Remove: Pinned 1").click();
  assert.equal((await scenarioOf(page)).compare, undefined);
});

test("faults reach the data, and can be cleared", async (t) => {
  const page = await openLab(t, "?scenario=thermometer&show=experiments");
  const clean = await resultOf(page);
  await page.getByRole("slider", { name: "Sensor bias" }).press("End");
  await page.getByRole("slider", { name: "Dropouts" }).fill("100");
  await settled(page);
  const { bias } = (await scenarioOf(page)).source.faults;
  const shifts = (await resultOf(page)).y.map((value, row) => value - clean.y[row]).filter(Number.isFinite);
  assert.ok(
    bias > 0 &&
      shifts.length > 30 &&
      shifts.length < 90 &&
      shifts.every((shift) => Math.abs(shift - bias) < 1e-9),
  );
  await button(page, "Clear the faults").click();
  await settled(page);
  assert.deepEqual(await resultOf(page), clean);
});

test("a warning of the estimator is shown", async (t) => {
  const page = await openLab(t, "?scenario=adaptive-paper");
  await button(page, "As published").click();
  await page.getByLabel("Guard against negative variances").uncheck();
  await settled(page);
  const [warning] = await page.locator("filter-lab").evaluate((lab) => lab.result.estimate.warnings);
  await page.locator(".stage .notice.warn").getByText(warning).waitFor();
});

test("length, seed and lag each change the run", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const first = await resultOf(page);
  await page.getByLabel("Lag", { exact: true }).fill("5");
  await settled(page);
  const smoothed = await resultOf(page);
  assert.deepEqual(smoothed.y, first.y);
  assert.ok(rms(smoothed.x, first.truth) < rms(first.x, first.truth));

  await button(page, "Draw new noise").click();
  await page.getByLabel("Steps").fill("7");
  await page.getByLabel("Steps").fill("0");
  await settled(page);
  const { y } = await resultOf(page);
  assert.ok(y.length === 7 && y[0] !== first.y[0]);
  assert.equal(await page.getByLabel("Steps").getAttribute("aria-invalid"), "true");
});
