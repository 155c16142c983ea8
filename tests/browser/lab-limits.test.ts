import assert from "node:assert/strict";
import { test } from "node:test";
import { resized } from "../../web/src/scenario/reshape.ts";
import { estimateOf, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, levelScenario, pictureOf, plot } from "./lab-page.ts";

const { model } = levelScenario([]);
const simulated = (changes, steps = 50) => ({
  version: 1,
  model: { ...model, ...changes },
  source: { kind: "simulation", steps, seed: 1 },
});
const hand = (page, scenario) =>
  page.locator("filter-lab").evaluate((lab, value) => {
    lab.scenario = value;
  }, scenario);

test("long work shows progress and can be cancelled, and newer work replaces it", async (t) => {
  const page = await openLab(t);
  const before = await estimateOf(page);
  const dense = (_, i) => Array.from({ length: 150 }, (_, j) => Math.sin(i + 2 * j * j) / 150);
  const large = { ...resized(model, { states: 150 }), F: Array.from({ length: 150 }, dense) };
  const scenario = simulated(large, 30_000);
  // Gaps keep the covariance from settling, so that every step is dear.
  await hand(page, { ...scenario, source: { ...scenario.source, faults: { dropoutRate: 0.5 } } });
  await page.getByRole("progressbar").waitFor();
  await button(page, "Cancel").click();
  await button(page, "Run again").click();
  await page.getByRole("progressbar").waitFor();
  assert.deepEqual(await estimateOf(page), before);

  await page.getByLabel("Steps").fill("5");
  await settled(page);
  const [first, ...rest] = await estimateOf(page);
  assert.deepEqual([first.length, rest.length, await page.getByRole("progressbar").count()], [5, 149, 0]);
});

test("after a burst of edits in a worker, the result is that of the last", async (t) => {
  const page = await openLab(t, "?scenario=adaptive-paper");
  const slider = page.getByRole("slider", { name: "Sensor noise R" });
  for (let press = 0; press < 8; press++) await slider.press("PageUp");
  await settled(page);
  const [last, shown] = [await scenarioOf(page), await estimateOf(page)];
  await setScenario(page, levelScenario([1]));
  await setScenario(page, last);
  assert.deepEqual(await estimateOf(page), shown);
});

test("absurd sizes are refused, and the page goes on", async (t) => {
  const page = await openLab(t, "?scenario=delayed-sensor&show=model,experiments");
  const before = await estimateOf(page);
  for (const [field, text] of [
    ["lag", "1e18"],
    ["lag", "0.5"],
    ["delay", "1e9"],
  ]) {
    const editor = page.locator(`[data-field=${field}]`);
    await editor.getByRole("textbox").fill(text);
    await editor.getByRole("alert").waitFor();
    await page.keyboard.press("Control+z");
    await settled(page);
  }
  await hand(page, simulated({}, 1e15));
  await page
    .getByRole("alert")
    .getByText(/too many to draw/)
    .waitFor();
  assert.deepEqual(await estimateOf(page), before);
});

test("extreme numbers and views are drawn", async (t) => {
  const page = await openLab(t);
  const drawn = [
    simulated({ F: [[1e4]] }),
    levelScenario([null, null]),
    levelScenario([1e-300]),
    levelScenario([1e300, -1e300, 1e300]),
    {
      ...simulated({}),
      labels: { time: { name: "t", start: 1e300, step: 1e-300 } },
      view: { state: 99, channel: 99, plane: [0, 99] },
    },
    { ...simulated({}), labels: { time: { name: "t", step: 1e307 } }, view: { plane: [0, 0] } },
    { ...simulated({}), sliders: [{ label: "odd", paths: ["model.R.0.0"], min: 0, max: -1, scale: "log" }] },
  ];
  for (const scenario of drawn) {
    await setScenario(page, scenario);
    await button(page, "Zoom in").click();
    assert.ok((await pictureOf(page)).length > 1000);
  }
});

test("a scenario's text stays text", async (t) => {
  const page = await openLab(t, "", { viewport: { width: 375, height: 700 } });
  const text = `<b id="marked">{name}</b>${"W".repeat(300)}`;
  const quantity = { name: text, unit: text };
  await setScenario(page, {
    ...simulated({}),
    title: text,
    question: text,
    credit: text,
    compare: [{ label: text, model }],
    labels: { x: [quantity], y: [quantity], time: quantity },
    sliders: [{ label: text, paths: ["model.R.0.0"], min: 1, max: 2 }],
    view: { open: ["experiments"] },
  });
  await page.locator(".scores").waitFor();
  await plot(page).locator(".plot-overlay").press("ArrowRight");
  assert.equal(await page.locator(".heading h2").textContent(), text);
  assert.equal(await page.locator("#marked").count(), 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
});
