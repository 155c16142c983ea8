import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { unpackFragment } from "../../web/src/scenario/link.ts";
import {
  estimateOf,
  newPage,
  openLab,
  scenarioOf,
  serveForTests,
  setScenario,
  settled,
} from "../support/browser.ts";
import { assertFilteredNile, NILE_FLOW, NILE_MODEL, NILE_SCENARIO } from "../support/nile.ts";
import { Project } from "../support/project.ts";

const fragmentOf = (json) => `#v1.${deflateSync(JSON.stringify(json)).toString("base64url")}`;
const SHARING = { open: ["share"] };

function ownData(values) {
  const source = { kind: "file", name: "river.csv", columns: { y: ["flow"] }, values: { y: [values] } };
  return { ...NILE_SCENARIO, source, view: SHARING };
}

async function moveSlider(page) {
  await page.getByRole("slider", { name: / R$/ }).press("PageUp");
  await settled(page);
}

async function textToCopy(page, button, field) {
  await page.getByRole("button", { name: button, disabled: false }).waitFor();
  return page.getByLabel(field).inputValue();
}
const linkOf = (page) => textToCopy(page, "Copy link", "Link to this scenario");
const snippetOf = (page) => textToCopy(page, "Copy embed snippet", "HTML to paste");

async function downloadFrom(page, button) {
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: button }).click();
  return readFileSync(await (await download).path());
}

async function visit(t, url) {
  const page = await newPage(t);
  await page.goto(url);
  await settled(page);
  return page;
}

test("the address follows an edit, and gives the same numbers in another browser", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const before = await estimateOf(page);
  await moveSlider(page);
  await page.waitForURL(/\/#v1\./);
  assert.notDeepEqual(await estimateOf(page), before);
  assert.deepEqual(await estimateOf(await visit(t, page.url())), await estimateOf(page));
});

test("a reload keeps the very last edit, the language and the theme", async (t) => {
  const page = await openLab(t, "?scenario=nile&lang=zh&theme=dark");
  const before = await scenarioOf(page);
  await moveSlider(page);
  const work = await scenarioOf(page);
  assert.notDeepEqual(work, before);
  await page.reload();
  await settled(page);
  assert.deepEqual(await scenarioOf(page), work);
  assert.equal(await page.locator("html").getAttribute("lang"), "zh-CN");
  assert.equal(await page.evaluate(() => document.documentElement.style.colorScheme), "dark");
});

test("a reload that is under way when the address changes loses nothing", async (t) => {
  const page = await openLab(t, "?scenario=nile");
  // The old page lives on until the new one's first bytes arrive.
  await page.route(/scenario=nile$/, (route) => setTimeout(() => route.continue(), 1000));
  const reloaded = page.waitForEvent("load");
  const work = await page.getByRole("slider", { name: / R$/ }).evaluate((slider) => {
    slider.stepUp(20);
    slider.dispatchEvent(new Event("input"));
    setTimeout(() => location.reload());
    return document.querySelector("filter-lab").scenario;
  });
  assert.notEqual(work.model.R[0][0], NILE_MODEL.R[0][0]);
  await reloaded;
  await settled(page);
  assert.deepEqual(await scenarioOf(page), work);
});

test("a user's data survives a reload, and enters a link or a file only on request", async (t) => {
  const page = await openLab(t);
  await setScenario(page, ownData(NILE_FLOW));
  await page.waitForURL(/#v1\./);
  for (const url of [page.url(), await linkOf(page)]) {
    assert.equal((await unpackFragment(new URL(url).hash)).source.values, undefined);
  }
  assert.doesNotMatch(await snippetOf(page), /1120/);
  assert.doesNotMatch(String(await downloadFrom(page, "Save scenario")), /1120/);

  await page.reload();
  await settled(page);
  assertFilteredNile((await estimateOf(page))[0]);

  await page.getByLabel("Include my data").check();
  assert.match(String(await downloadFrom(page, "Save scenario")), /1120/);
  assertFilteredNile((await estimateOf(await visit(t, await linkOf(page))))[0]);
});

test("a link too long to be safe becomes a file, which opens to the same numbers", async (t) => {
  const page = await openLab(t);
  await setScenario(page, ownData(Array.from({ length: 3000 }, (_, row) => 1000 + 100 * Math.sin(row))));
  await page.getByLabel("Include my data").check();
  const buffer = await downloadFrom(page, "Save a file instead");
  assert.equal(await page.getByRole("button", { name: "Copy link" }).count(), 0);

  const other = await openLab(t, "?show=share");
  await other
    .locator("[data-panel=share] input[type=file]")
    .setInputFiles({ name: "a.json", mimeType: "", buffer });
  await other.waitForFunction(() => document.querySelector("filter-lab").scenario.source.kind === "file");
  await settled(other);
  assert.deepEqual(await estimateOf(other), await estimateOf(page));
});

test("a bad link gets a message, and leaves the work and its address alone", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  await moveSlider(page);
  await page.waitForURL(/#v1\./);
  const [work, address] = [await scenarioOf(page), page.url()];
  const wide = Array.from({ length: 900 }, () => new Array(900).fill(0));
  const cases = [
    [fragmentOf(NILE_SCENARIO).slice(0, -9), /damaged/],
    ["#v7.abc", /link was made by a newer version/],
    [fragmentOf({ ...NILE_SCENARIO, version: 2 }), /scenario is from a newer version/],
    [fragmentOf({ ...NILE_SCENARIO, title: " ".repeat(5e7) }), /too large/],
    [fragmentOf({ ...NILE_SCENARIO, model: { ...NILE_MODEL, F: wide } }), /was refused/],
  ];
  for (const [fragment, message] of cases) {
    await page.evaluate((hash) => location.assign(hash), fragment);
    await page.getByText(message).waitFor();
    await page.waitForURL(address);
    assert.deepEqual(await scenarioOf(page), work);
  }

  await page.evaluate((hash) => location.assign(hash), fragmentOf(NILE_SCENARIO));
  await page.waitForFunction(() => document.querySelector("filter-lab").scenario.source.kind === "dataset");
  await page.getByRole("button", { name: "Undo" }).click();
  assert.deepEqual(await scenarioOf(page), work);
});

test("a damaged link in a new tab gets its message over the opening lesson", async (t) => {
  const page = await openLab(t, "?lang=zh#v1.AAAA");
  await page.getByText("链接已损坏").waitFor();
  assert.equal((await scenarioOf(page)).lesson.id, "welcome");
});

test("a link that asks for hours of work leaves the page able to answer", async (t) => {
  const identity = Array.from({ length: 60 }, (_, row) =>
    Array.from({ length: 60 }, (_, at) => Number(row === at)),
  );
  const model = {
    ...NILE_MODEL,
    F: identity,
    Q: identity,
    P0: identity,
    H: [identity[0]],
    x0: identity[0],
    lag: 500,
  };
  const source = { kind: "simulation", steps: 100_000, seed: 1, faults: { dropoutRate: 0.3 } };
  const page = await openLab(t);
  const worker = page.waitForEvent("worker");
  await page.evaluate((hash) => location.assign(hash), fragmentOf({ version: 1, model, source }));
  await worker;
  await setScenario(page, NILE_SCENARIO);
  assertFilteredNile((await estimateOf(page))[0]);
});

test("both snippets show the same numbers in a host page, and their text stays text", async (t) => {
  const title = `'"></filter-lab></script><img src=x onerror="document.title='ran'"> &amp; {{ 1 }} {% x %}`;
  const page = await openLab(t);
  await setScenario(page, { ...NILE_SCENARIO, title, view: SHARING });
  const site = await serveForTests({ headers: { "access-control-allow-origin": "*" } });
  const files = {};
  const course = await serveForTests({ folder: "no-such-folder", files });

  const sharing = await visit(t, site.url + fragmentOf(await scenarioOf(page)));
  const element = await snippetOf(sharing);
  assert.doesNotMatch(element, /<img|\{\{|\{%/);
  await sharing.getByLabel("Embed as").selectOption("iframe");
  files["index.html"] = `<!doctype html>${element}${await snippetOf(sharing)}`;

  const host = await visit(t, course.url);
  await host.locator("iframe").scrollIntoViewIfNeeded();
  for (const frame of [host, host.frameLocator("iframe")]) {
    await settled(frame);
    await frame.getByRole("heading", { name: title }).waitFor();
    assertFilteredNile((await estimateOf(frame))[0]);
    assert.equal(await frame.locator("img").count(), 0);
    assert.deepEqual((await scenarioOf(frame)).view.open, []);
  }
});

test("the results export as CSV", async (t) => {
  const page = await openLab(t);
  await setScenario(page, { ...NILE_SCENARIO, view: SHARING });
  const lines = String(await downloadFrom(page, "Results as CSV"))
    .trim()
    .split("\n");
  const [header, ...rows] = lines.map((line) => line.split(","));
  assertFilteredNile(rows.map((row) => Number(row[header.indexOf("x1")])));
});

test("the program that the panel exports filters the Nile", async (t) => {
  const page = await openLab(t);
  await setScenario(page, { ...NILE_SCENARIO, view: SHARING });
  const project = new Project();
  project.write({
    "nile.py": String(await downloadFrom(page, "Filter in Python")),
    "flow.csv": NILE_FLOW.join("\n"),
  });
  const [, ...rows] = (await project.run("sh", "-c", "python3 nile.py < flow.csv")).trim().split("\n");
  assertFilteredNile(rows.map(Number));
});
