import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { estimateOf, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { ride, rmsApart, room, sales, sensor } from "../support/made-up-files.ts";
import { normalDraws } from "../support/noise.ts";
import { button, levelScenario, plot } from "./lab-page.ts";

async function until(page, passes) {
  await page.waitForFunction(`(${passes})(document.querySelector("filter-lab").scenario)`);
  await settled(page);
}

async function withFile(t, text) {
  const page = await openLab(t, "?show=data");
  const file = { name: "mine.csv", mimeType: "text/csv", buffer: Buffer.from(text) };
  await page.locator("[data-panel=data] input[type=file]").setInputFiles(file);
  await until(page, ({ source }) => source.kind === "file");
  return page;
}

const traceOf = (page, name) =>
  page.locator("filter-lab").evaluate((lab, name) => Array.from(lab.result.estimate[name][0]), name);

async function exported(page) {
  await button(page, "Share").click();
  const download = page.waitForEvent("download");
  await button(page, "Results as CSV").click();
  const [names, ...rows] = readFileSync(await (await download).path(), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return (name) => rows.map((row) => row[names.indexOf(name)]);
}

async function chooseKind(page, kind) {
  await page.locator("[data-panel=model]").getByLabel("Estimator", { exact: true }).selectOption(kind);
  await until(page, `({ model }) => model.kind === "${kind}"`);
}

/** The share of a plot's height over which its measurements spread, from their orange pixels. */
async function spreadOfPoints(page) {
  return plot(page)
    .locator(".chart-marks")
    .evaluate(async (canvas) => {
      await new Promise(requestAnimationFrame);
      const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const rows = [];
      for (let at = 0; at < data.length; at += 4) {
        const [red, green, blue, opacity] = data.subarray(at, at + 4);
        if (opacity > 100 && red > 180 && green > 90 && blue < 70) rows.push(Math.floor(at / 4 / width));
      }
      return (rows.at(-1) - rows[0]) / height;
    });
}

test("a log with a daily cycle and spikes is explained, split into parts, and has runners-up", async (t) => {
  const { text, truth, spikes } = room();
  const page = await withFile(t, text);
  await page.getByText(/^temperature: .*daily pattern/).waitFor();
  await plot(page, "parts").getByText("Level (°C)").first().waitFor();
  assert.ok(rmsApart(await traceOf(page, "signal"), truth) < 0.1);
  const rejected = await traceOf(page, "rejected");
  assert.deepEqual(
    rejected.flatMap((flag, row) => (flag ? [row] : [])),
    spikes,
  );
  // On an axis that reached the spikes, the other readings would fill a third of it.
  assert.ok((await spreadOfPoints(page)) > 0.7);

  const chosen = (await scenarioOf(page)).model;
  await page.getByText("Why, and the runners-up").click();
  await page.locator(".data-contenders button").nth(1).click();
  await page.getByText("The plots show a runner-up").waitFor();
  assert.notDeepEqual((await scenarioOf(page)).model, chosen);
  await button(page, "Back to the chosen model").click();
  assert.deepEqual((await scenarioOf(page)).model, chosen);
});

test("a track uses its accuracy, is drawn in metres, and is given back in degrees with speed and heading", async (t) => {
  const { text, speed, heading } = ride();
  const page = await withFile(t, text);
  assert.deepEqual((await scenarioOf(page)).source.columns.sd, ["accuracy", "accuracy"]);
  await plot(page, "plane").getByText("Measurement", { exact: true }).waitFor();
  await page.getByText("Speed (m/s)").first().waitFor();
  const column = await exported(page);
  assert.ok(Math.abs(column("speed_estimate")[100] - speed) < 0.2);
  assert.ok(Math.abs(column("heading_estimate")[100] - heading) < 1);
  assert.ok(Math.abs(column("lon_estimate")[100] - (30 + 1600 / 111_320)) < 2e-5);

  await button(page, "Model").click();
  await button(page, "Turn into matrices").click();
  await until(page, ({ model }) => model.kind === "continuous");
  await page.getByText("The data have changed with the model").waitFor();
  assert.ok(Math.abs((await estimateOf(page))[1][100] - 6) < 0.2);
});

test("an angle is followed through north", async (t) => {
  const normal = normalDraws(2);
  const truth = Array.from({ length: 150 }, (_, row) => 300 + 4 * row);
  const page = await withFile(t, `heading\n${truth.map((angle) => (angle + 2 * normal()) % 360).join("\n")}`);
  assert.ok(rmsApart(await traceOf(page, "signal"), truth) < 1);
  assert.ok((await exported(page))("heading_estimate").every((angle) => angle >= 0 && angle < 360));
});

test("data with no sensor noise are not shown as exact, by any model", async (t) => {
  const smooth = Array.from({ length: 80 }, (_, row) => Math.sin(row ** 1.3 / 30));
  const page = await withFile(t, `y\n${smooth.join("\n")}`);
  await page.locator(".stage").getByText("does not make them exact").waitFor();
  await button(page, "Level").click();
  await page.getByText("The fit finds no sensor noise").waitFor();
});

test("sales get a forecast, fitted numbers with errors, a new part, and matrices that estimate the same", async (t) => {
  const { text, truth } = sales();
  const page = await withFile(t, text);
  await page.getByLabel("Forecast", { exact: true }).fill("12");
  await plot(page).getByText("95% of readings to come").waitFor();
  const column = await exported(page);
  assert.equal(column("date").at(-1), "2025-12-01");
  assert.ok(rmsApart(column("sales_estimate"), truth, 96) < 20);

  await button(page, "Model").click();
  await page.getByRole("textbox", { name: "Sensor noise: standard deviation" }).fill("200");
  await button(page, "Fit, with standard errors").click();
  // The deviation of n draws is known to within itself over √(2n).
  const error = await page.locator("[data-part=noise]").getByText("standard error").innerText();
  assert.ok(Math.abs(Number(error.split(" ")[1]) / (20 / Math.sqrt(2 * 84)) - 1) < 0.4, error);

  const states = (await estimateOf(page)).length;
  await button(page, "Add a part: Wander").click();
  await until(page, ({ model }) => model.wander);
  assert.equal((await scenarioOf(page)).labels.x.length, states + 1);
  await button(page, "Remove a part: Wander").click();
  await until(page, ({ model }) => !model.wander);
  const [level] = await estimateOf(page);
  await button(page, "Turn into matrices").click();
  await until(page, ({ model }) => model.F);
  assert.ok(rmsApart((await estimateOf(page))[0], level) < 1);
});

test("every kind starts from a model that keeps the room's temperature", async (t) => {
  const { text, truth } = room();
  const page = await withFile(t, text);
  await button(page, "Model").click();
  for (const kind of [
    "deconvolution",
    "self-tuning",
    "adaptive",
    "wiener",
    "continuous",
    "kalman",
    "switching",
    "nonlinear",
    "structural",
  ]) {
    await chooseKind(page, kind);
    const apart = rmsApart(await traceOf(page, kind === "structural" ? "signal" : "x"), truth, 48);
    // Without a gate, each spike of 15 leaves its mark. Halving the signal would miss by 9.
    assert.ok(apart < 2.5, `${kind}: ${apart}`);
  }
});

test("a pasted or loaded blur is undone, and the smoothed line follows the later fit", async (t) => {
  const blur = [0.1, 0.2, 0.4, 0.2, 0.1];
  const { text, truth } = sensor(blur);
  const page = await withFile(t, text);
  await button(page, "Level").click();
  await until(page, ({ model }) => model.F);
  await button(page, "Model").click();
  await chooseKind(page, "deconvolution");
  const before = rmsApart((await estimateOf(page))[0], truth);

  await page.getByRole("textbox", { name: "Your own blur" }).fill("0 0 0");
  await button(page, "Use this blur").click();
  await page.getByText("not all zero").waitFor();
  await page.getByRole("textbox", { name: "Your own blur" }).fill("0,5 0,5");
  await button(page, "Use this blur").click();
  await page.getByText("could be decimal marks").waitFor();
  await page.getByRole("textbox", { name: "Your own blur" }).fill("[0.5, 0.5]");
  await button(page, "Use this blur").click();
  await until(page, ({ model }) => model.channel.B.length === 2);
  const buffer = Buffer.from(`age,gain\n${blur.map((tap, age) => [age, tap]).join("\n")}`);
  await page.locator(".blur input[type=file]").setInputFiles({ name: "blur.csv", mimeType: "", buffer });
  await until(page, ({ model }) => model.channel.B.length === 5);
  await page.locator(".sliders").getByLabel("Smooth with the whole record").check();
  await button(page, "Fit the rest").click();
  await until(page, ({ model, compare }) => compare[0].model.kind === model.kind);
  const { model, compare } = await scenarioOf(page);
  assert.deepEqual(compare[0].model, model);
  assert.ok(Math.abs(Math.sqrt(model.channel.Q[0][0]) / 0.05 - 1) < 0.2);
  assert.ok(rmsApart((await estimateOf(page))[0], truth) < before / 2);
});

test("a kind that takes an input offers the file's columns", async (t) => {
  const page = await withFile(t, sensor().text);
  await button(page, "Level").click();
  await until(page, ({ model }) => model.F);
  await button(page, "Model").click();
  await page
    .locator("[data-panel=model]")
    .getByLabel("Estimator", { exact: true })
    .selectOption("conditional");
  await page.getByLabel("Column of the input").selectOption("u");
  await until(page, ({ source }) => source.columns.input);
  assert.equal((await scenarioOf(page)).model.kind, "conditional");
  await plot(page, "input").waitFor();
});

test("a predictor's prior does not flatten the data", async (t) => {
  const page = await openLab(t);
  const scenario = levelScenario(Array.from({ length: 60 }, (_, row) => 1000 + Math.sin(row / 5)));
  const model = { ...scenario.model, Q: [[0.01]], R: [[0.01]], P0: [[1e8]], lag: -10 };
  await setScenario(page, { ...scenario, model });
  assert.ok((await spreadOfPoints(page)) > 0.4);
});
