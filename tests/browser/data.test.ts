import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { packScenario } from "../../web/src/scenario/link.ts";
import {
  estimateOf,
  newPage,
  openLab,
  scenarioOf,
  setScenario,
  settled,
  siteUrl,
} from "../support/browser.ts";
import { assertFilteredNile, NILE_CSV, NILE_MODEL } from "../support/nile.ts";
import { normalDraws } from "../support/noise.ts";
import { logBytes } from "../support/tables.ts";

const NILE_TEXT = readFileSync(NILE_CSV, "utf8");

const panelOf = (page) => page.locator("[data-panel=data]");

/** Waits until the scenario passes a test and its result is on show. */
async function until(page, passes) {
  await page.waitForFunction(`(${passes})(document.querySelector("filter-lab").scenario)`);
  await panelOf(page).locator("[aria-busy=false]").waitFor();
  await settled(page);
}

const untilFile = (page) => until(page, ({ source }) => source.kind === "file");

function pick(page, text, name = "data.csv") {
  return panelOf(page)
    .locator("input[type=file]")
    .setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
}

function assertNear(value, expected, share) {
  assert.ok(Math.abs(value / expected - 1) < share, `${value} is not near ${expected}`);
}

test("the Nile file, dropped on the opening scenario, is fitted, filtered and smoothed in the browser", async (t) => {
  const page = await openLab(t);
  const sent = [];
  page.on("request", (request) => sent.push(`${request.method()} ${new URL(request.url()).search}`));
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "nile.csv"));
    return transfer;
  }, NILE_TEXT);
  await page.locator(".lab").dispatchEvent("drop", { dataTransfer });
  await untilFile(page);
  await panelOf(page).getByRole("button", { name: "Level", exact: true }).click();
  await until(page, ({ model }) => model.F);

  // The published estimates: Durbin and Koopman, Time Series Analysis by State Space Methods.
  const { model, source, compare } = await scenarioOf(page);
  assertNear(model.Q[0][0], 1469, 0.02);
  assertNear(model.R[0][0], 15099, 0.02);
  assert.deepEqual(source.columns, { y: ["volume"], time: "year" });
  assert.deepEqual(compare[0].model, { ...model, lag: "all" });
  assertNear((await estimateOf(page))[0][99], 798.4, 0.002);
  await page.getByText("Smoothed, as fitted").first().waitFor();
  assert.match(await panelOf(page).getByRole("table").innerText(), /1871\s+1120/);
  assert.deepEqual([...new Set(sent)], ["GET "]);

  await panelOf(page).getByRole("button", { name: "Level and trend" }).click();
  await until(page, ({ model }) => model.F.length === 2);
  await panelOf(page).getByRole("button", { name: "Present model" }).click();
  await until(page, ({ model }) => model.R[0][0] === 1);
});

test("a model that explains the file is kept, and its link asks for the file and loses nothing else", async (t) => {
  const page = await openLab(t, "?scenario=nile&show=data");
  const german = NILE_TEXT.replaceAll(",", ";").replace(/\d$/gm, "$&,0");
  await pick(page, german, "nil.csv");
  await untilFile(page);
  assertFilteredNile((await estimateOf(page))[0]);

  await panelOf(page).getByText("How the file is read").click();
  await panelOf(page).getByLabel("Decimal mark").selectOption("comma");
  await until(page, ({ source }) => source.reading?.decimal === "comma");
  await page.getByRole("slider").first().press("End");
  await settled(page);
  const [scenario, estimate] = [await scenarioOf(page), await estimateOf(page)];

  const other = await newPage(t);
  await other.goto(`${await siteUrl()}#${await packScenario(scenario)}`);
  await panelOf(other).getByText("Choose “nil.csv” again").waitFor();
  await pick(other, german, "nil.csv");
  await settled(other);
  assert.deepEqual([await scenarioOf(other), await estimateOf(other)], [scenario, estimate]);
});

test("an ambiguous paste asks for the decimal mark, and leaves the plot alone until then", async (t) => {
  const page = await openLab(t, "?show=data");
  const before = await estimateOf(page);
  await panelOf(page)
    .getByRole("textbox")
    .evaluate((box) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", "t\ty\n1\t1,234\n2\t2,345\n");
      box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    });
  const alert = panelOf(page).getByRole("alert");
  assert.match(await alert.innerText(), /Line 2, column 2 \(y\): “1,234” is ambiguous/);
  assert.deepEqual(await estimateOf(page), before);
  await alert.getByLabel("Decimal mark").selectOption("point");
  await untilFile(page);
  assertNear((await estimateOf(page))[0][0], 1234, 1e-6);
});

test("columns can be chosen for measurements, inputs and time, and missing rows filled in", async (t) => {
  const page = await openLab(t, "?show=data&lang=zh");
  const summing = { ...NILE_MODEL, B: [[1]], Q: [[0]], P0: [[0]] };
  await setScenario(page, {
    version: 1,
    model: summing,
    source: { kind: "simulation", steps: 9, seed: 1 },
    view: { open: ["data"] },
  });
  await pick(page, "日期,<b>水位</b>,甲,乙\n2024-01-01,5,1,10\n2024-01-02,6,2,20\n2024-01-04,7,3,30\n");
  await untilFile(page);
  await panelOf(page).getByRole("button", { name: "当前模型" }).click();
  await panelOf(page).getByLabel("控制输入").selectOption("乙");
  await until(page, ({ source }) => source.columns.input?.[0] === "乙");
  assert.deepEqual(await estimateOf(page), [[10, 30, 60]]);
  assert.equal(await page.locator(".lab b", { hasText: /^水位$/ }).count(), 0);

  await panelOf(page).getByRole("status").getByLabel("把缺少的行按缺测补齐").click();
  await until(page, ({ source }) => source.reading?.fillGaps);
  assert.deepEqual(await estimateOf(page), [[10, 30, 50, 80]]);
});

test("reading a file that takes long can be cancelled, which changes nothing", async (t) => {
  const page = await openLab(t, "?show=data");
  const before = await scenarioOf(page);
  // Holding back the worker's script makes the work last, however fast the machine is.
  await page.context().route(/worker.*\.js/, () => {});
  await pick(page, NILE_TEXT);
  await panelOf(page).getByRole("progressbar").waitFor();
  await panelOf(page).getByRole("button", { name: "Cancel" }).click();
  await panelOf(page).locator("[aria-busy=false]").waitFor();
  assert.deepEqual(await scenarioOf(page), before);

  await page.context().unrouteAll({ behavior: "ignoreErrors" });
  await pick(page, `y\n${Array.from({ length: 200_000 }, normalDraws(1)).join("\n")}`);
  await untilFile(page);
  await panelOf(page).getByText("Rows: 200,000").waitFor();
});

test("the export names its columns after the file's", async (t) => {
  const page = await openLab(t, "?show=data,share");
  await pick(page, logBytes("track.gpx"), "track.gpx");
  await untilFile(page);
  await panelOf(page).getByRole("button", { name: "Level", exact: true }).click();
  await until(page, ({ compare }) => compare);
  await setScenario(page, { ...(await scenarioOf(page)), view: { open: ["share"] } });
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Results as CSV" }).click();
  const [header, first] = readFileSync(await (await download).path(), "utf8")
    .trim()
    .split("\n");
  assert.match(
    header,
    /^time,lat,lon,.*lat_estimate,.*lat_variance,.*lat_innovation,.*"Smoothed, as fitted lat_estimate"/,
  );
  assert.match(first, /^2024-05-01T08:00:01Z,10\.0001,/);
});

test("a workbook's libraries load only for a workbook, whose sheet can be chosen", async (t) => {
  const page = await openLab(t);
  const fetched = [];
  page.on("worker", (worker) => fetched.push(worker.url()));
  const loadedLibraries = () => fetched.some((url) => url.includes("read-worker"));
  await page.getByRole("button", { name: "Use your own data" }).click();
  await pick(page, logBytes("one-garbled-line.csv"));
  await untilFile(page);
  await panelOf(page).getByText("Garbled lines were taken as gaps: line 4").waitFor();
  await panelOf(page).getByLabel("Refuse garbled lines").first().click();
  await panelOf(page).getByText("Line 4 has 5 cells").waitFor();
  assert.ok(!loadedLibraries());

  await pick(page, logBytes("sheets.xlsx"), "sheets.xlsx");
  await until(page, ({ source }) => source.name === "sheets.xlsx");
  assert.ok(loadedLibraries());
  assert.deepEqual((await scenarioOf(page)).source.columns, { y: ["Flow", "Doubled", "Age"], time: "When" });
  await panelOf(page).getByLabel("Sheet", { exact: true }).selectOption("第二次");
  await until(page, ({ source }) => source.reading?.sheet === "第二次");
  assert.deepEqual((await scenarioOf(page)).source.columns, { y: ["level"], time: "elapsed" });
  assert.equal((await estimateOf(page))[0].length, 4);
});
