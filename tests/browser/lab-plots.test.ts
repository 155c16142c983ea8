import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { estimateOf, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, levelScenario, pictureOf, placeIn, plot } from "./lab-page.ts";

/** A summary follows its plot once that has paused. */
const expectSummary = (page, hasText, name) => plot(page, name).locator("figcaption", { hasText }).waitFor();

test("the plot follows a slider while it is held, and one drag is one undo", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const slider = page.getByRole("slider", { name: "Sensor noise R" });
  const before = await estimateOf(page);
  const pictures = new Set([await pictureOf(page)]);
  await page.mouse.move(...(await placeIn(slider, 0.5)));
  await page.mouse.down();
  for (const share of [0.7, 0.9]) {
    await page.mouse.move(...(await placeIn(slider, share)));
    await settled(page);
    pictures.add(await pictureOf(page));
  }
  await page.mouse.up();
  assert.equal(pictures.size, 3);
  const moved = await estimateOf(page);
  assert.ok((await scenarioOf(page)).model.R[0][0] > 20);

  await button(page, "Undo").click();
  await settled(page);
  assert.deepEqual(await estimateOf(page), before);
  await page.keyboard.press("Control+Shift+z");
  await settled(page);
  assert.deepEqual(await estimateOf(page), moved);
});

test("the read-out, the table and the summary give the numbers that are drawn", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  // After n measurements the estimate is their sum over n + 1, with variance 1 / (n + 1).
  await setScenario(page, levelScenario([2, null, 4, 10]));
  await page.mouse.move(...(await placeIn(plot(page).locator(".plot-overlay"), 0.99)));
  assert.match(
    await page.locator(".read-out").textContent(),
    /Step: 3.*Measurement10.*Estimate4.*3\.02 … 4\.98/,
  );
  assert.equal(await page.locator(".plot-cursor").count(), 2);
  await plot(page)
    .getByRole("button", { name: /^Show as a table/ })
    .click();
  const row = plot(page).locator("tbody tr").nth(1);
  await row.waitFor();
  assert.deepEqual((await row.locator("td").allTextContents()).slice(0, 3), ["1", "–", "1"]);
  await expectSummary(page, /Measurement lies between 2 and 10\. Estimate lies between 1 and 4\./);
});

test("zoom is linked: a drag chooses a stretch, the next pans, and a double click resets", async (t) => {
  const page = await openLab(t, "?scenario=nile");
  const overlay = plot(page).locator(".plot-overlay");
  const drag = async (from, to) => {
    await page.mouse.move(...(await placeIn(overlay, from, 0.02)));
    await page.mouse.down();
    await page.mouse.move(...(await placeIn(overlay, to, 0.02)), { steps: 3 });
    await page.mouse.up();
  };
  await drag(29 / 99, 49 / 99);
  await expectSummary(page, /from 1900 to 1920/, "innovations");
  await drag(0.75, 0.25);
  await expectSummary(page, /from 1910 to 1930/, "innovations");
  await overlay.dblclick();
  await expectSummary(page, /from 1871 to 1970/);
  assert.match(await page.locator(".credit").textContent(), /Cobb/);
});

test("a measurement moves by keyboard and by pointer, and the estimate answers", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  await setScenario(page, levelScenario([0, 0, 0]));
  const overlay = plot(page).locator(".plot-overlay");
  await page.mouse.move(...(await placeIn(overlay, 0.5)));
  await page.mouse.down();
  await page.mouse.move(...(await placeIn(overlay, 0.5, 0.2)), { steps: 3 });
  await page.mouse.up();
  await overlay.press("End");
  await overlay.press("ArrowDown");
  await settled(page);
  const [dragged, nudged] = (await scenarioOf(page)).edits;
  assert.deepEqual(
    [dragged.row, Math.sign(dragged.offset), nudged.row, Math.sign(nudged.offset)],
    [1, 1, 2, -1],
  );
  assert.ok(Math.abs((await estimateOf(page))[0][2] - (dragged.offset + nudged.offset) / 4) < 1e-12);
  assert.match(await overlay.getAttribute("aria-valuetext"), /^Step: 2; Measurement −/);
});

test("step, play and pause move the playhead, and the plot shows only what is past", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const playhead = page.getByRole("slider", { name: "Position in the record" });
  const whole = await pictureOf(page);
  await button(page, "Step forward").click({ clickCount: 3 });
  await button(page, "Step back").click();
  assert.equal(await playhead.inputValue(), "1");
  assert.notEqual(await pictureOf(page), whole);
  await page.getByLabel("Steps").fill("100000");
  await settled(page);
  await button(page, "Play").click();
  await page.waitForFunction((input) => input.valueAsNumber > 1, await playhead.elementHandle());
  await button(page, "Pause").press("Enter");
  await button(page, "Play").waitFor();
  await page.waitForTimeout(100);
  const paused = await playhead.inputValue();
  await page.waitForTimeout(200);
  assert.equal(await playhead.inputValue(), paused);
});

test("each kind of scenario has its own plots, and a state can be chosen", async (t) => {
  const page = await openLab(t, "?scenario=target");
  const legend = async (name, last) => {
    await plot(page, name).locator(".legend li", { hasText: last }).waitFor();
    return plot(page, name).locator(".legend li").allTextContents();
  };
  const choose = (id) => page.getByLabel("Scenario", { exact: true }).selectOption(id);
  assert.deepEqual(await legend("plane", "ellipses"), ["Measurement", "Truth", "Estimate", "95% ellipses"]);
  await page.getByLabel("State shown").selectOption({ label: "East velocity (m/s)" });
  await expectSummary(page, /^East velocity \(m\/s\)/);
  await plot(page, "measurements").waitFor();
  await choose("actuator");
  assert.deepEqual(await legend("input", "band"), ["Input sensor", "Truth", "Estimate", "95% band"]);
  await choose("adaptive-paper");
  assert.deepEqual(await legend("parameters", "True a₁"), ["a₀", "True a₀", "a₁", "True a₁"]);
  await settled(page);
  const byDefault = await estimateOf(page);
  await button(page, "As published").click();
  await settled(page);
  assert.notDeepEqual(await estimateOf(page), byDefault);
});

test("a plot is sharp on a dense screen, and saves as a PNG", async (t) => {
  const page = await openLab(t, "?scenario=thermometer", { deviceScaleFactor: 2 });
  const canvas = plot(page).locator(".chart-marks");
  const [pixels, width] = await canvas.evaluate((element) => [element.width, element.clientWidth]);
  assert.equal(pixels, 2 * width);
  const download = page.waitForEvent("download");
  await plot(page)
    .getByRole("button", { name: /^Save as PNG/ })
    .click();
  assert.equal((await download).suggestedFilename(), "Temperature-C.png");
  const file = readFileSync(await (await download).path());
  assert.equal(file.toString("latin1", 1, 4), "PNG");
  assert.ok(file.readUInt32BE(16) > pixels && file.length > 20_000);
});

test("one spike among many rows is painted", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  await setScenario(
    page,
    levelScenario(Array.from({ length: 200_001 }, (_, row) => (row === 150_000 ? 1000 : 0))),
  );
  await pictureOf(page);
  const columns = await plot(page)
    .locator(".chart-marks")
    .evaluate((canvas) => {
      const { data } = canvas
        .getContext("2d")
        .getImageData(0, Math.round(canvas.height / 4), canvas.width, 1);
      return [...Array(canvas.width).keys()]
        .filter((x) => data[4 * x] - data[4 * x + 2] > 80)
        .map((x) => x / canvas.width);
    });
  assert.ok(columns.length > 0 && columns.every((share) => Math.abs(share - 0.75) < 0.02), String(columns));
});

test("parts can be hidden", async (t) => {
  const page = await openLab(t, "?hide=toolbar,error,innovations,playback,lessons,experiments");
  await plot(page).waitFor();
  assert.equal(await page.locator("figure").count(), 1);
  for (const name of ["Undo", "Play", "Next", "Experiments"])
    assert.equal(await button(page, name).count(), 0, name);
  assert.equal(await button(page, "Model").count(), 1);
});
