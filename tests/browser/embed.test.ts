import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateOf, newPage, scenarioOf, serveForTests, setScenario, settled } from "../support/browser.ts";
import { assertFilteredNile, NILE_MODEL, NILE_SCENARIO } from "../support/nile.ts";
import { samplesOf } from "../support/samples.ts";

const DOCS_SITE = "https://example.org/filterlab/";

const HOSTILE_CSS = `
  * { color: rgb(255, 0, 0) !important; font: italic 40px/3 serif !important; letter-spacing: 9px !important;
      text-transform: uppercase !important; text-align: right !important; white-space: pre !important;
      --text: red; --accent: red; --bg: red; }
  html { font-size: 50px; }
  div, canvas, input, label, select, .row, .uplot { display: none !important; }`;

/** The lab on one origin, with a wrong wasm type, and a host page on another. */
async function host(t, body, { headers, files = {}, allowErrors } = {}) {
  const site = await serveForTests({
    headers: { "access-control-allow-origin": "*" },
    types: { ".wasm": "text/plain" },
  });
  const html = body.includes(DOCS_SITE)
    ? body
    : `<script type="module" src="${DOCS_SITE}embed.js"></script>${body}`;
  const course = await serveForTests({
    folder: "no-such-folder",
    files: { "index.html": `<!doctype html>${html.replaceAll(DOCS_SITE, site.url)}`, ...files },
    headers: headers?.(new URL(site.url).origin),
  });
  const page = await newPage(t, { allowErrors });
  await page.goto(course.url);
  return { page, site };
}

/** The size and type of everything in a lab. */
function appearanceOf(page, selector) {
  return page.locator(selector).evaluate((lab) =>
    [...lab.shadowRoot.querySelectorAll("h2, label, button, canvas")].map((part) => {
      const { color, font, letterSpacing, textTransform, whiteSpace, width, height } = getComputedStyle(part);
      return [part.tagName, color, font, letterSpacing, textTransform, whiteSpace, width, height].join();
    }),
  );
}

test("two labs from another origin share one module, and no CSS crosses their border", async (t) => {
  const labs = `<button id="own">Host</button>
    <filter-lab id="nile" scenario="nile" style="width: 900px"></filter-lab>
    <filter-lab id="target" scenario="target" lang="zh" theme="dark"></filter-lab>`;
  const plain = await host(t, labs);
  await settled(plain.page, "#nile");
  const { page, site } = await host(t, `<style>${HOSTILE_CSS}</style>${labs}`);
  await settled(page, "#nile");
  await page.locator("#target").scrollIntoViewIfNeeded();
  await settled(page, "#target");

  assert.deepEqual(await appearanceOf(page, "#nile"), await appearanceOf(plain.page, "#nile"));
  assert.ok((await page.locator("#nile .uplot canvas").first().boundingBox()).width > 300);
  assert.equal((await estimateOf(page, "#target")).length, 4);
  assert.equal(site.requests.filter((name) => name.endsWith(".wasm")).length, 1);

  const sheets = await plain.page.evaluate(
    () => document.styleSheets.length + document.adoptedStyleSheets.length,
  );
  assert.equal(sheets, 0);
  assert.equal(await page.evaluate(() => location.hash + document.documentElement.lang), "");

  const target = await scenarioOf(page, "#target");
  await setScenario(page, NILE_SCENARIO, "#nile");
  assertFilteredNile((await estimateOf(page, "#nile"))[0]);
  assert.deepEqual(await scenarioOf(page, "#target"), target);
});

test("workers run from another origin, under the policy that the docs give", async (t) => {
  const [{ code }] = samplesOf("docs/embedding.md", "csp");
  const headers = (origin) => ({
    "content-security-policy": `default-src 'none'; ${code.replaceAll("https://example.org", origin).replaceAll("\n", " ")}`,
  });
  const { page } = await host(t, '<filter-lab lesson="vector" show="model step share"></filter-lab>', {
    headers,
  });
  await settled(page);
  await page.locator("math").first().waitFor();

  const worker = page.waitForEvent("worker");
  await setScenario(page, { ...NILE_SCENARIO, source: { kind: "simulation", steps: 500_000, seed: 1 } });
  assert.match((await worker).url(), /^blob:/);
  assert.equal(await page.locator("filter-lab").evaluate((lab) => lab.result.estimate.x[0].length), 500_000);
});

test("a lab starts when it comes into view, and lets go when it is removed", async (t) => {
  const { page, site } = await host(t, '<p style="height: 4000px"></p><filter-lab></filter-lab>');
  await page.locator("filter-lab[state=waiting]").waitFor();
  assert.equal(site.requests.filter((name) => name.endsWith(".wasm")).length, 0);
  await page.locator("filter-lab").scrollIntoViewIfNeeded();
  await settled(page);
  assert.equal((await scenarioOf(page)).lesson.id, "welcome");

  await setScenario(page, NILE_SCENARIO);
  await page.evaluate(() => {
    window.lab = document.querySelector("filter-lab");
    window.lab.remove();
  });
  assert.deepEqual(await page.evaluate(() => [lab.shadowRoot.childElementCount, lab.result]), [0, undefined]);
  await page.evaluate(() => document.body.prepend(lab, scrollTo(0, 0) ?? ""));
  await settled(page);
  assertFilteredNile((await estimateOf(page))[0]);

  await page.evaluate(() => {
    window.remains = [new WeakRef(lab), new WeakRef(lab.result.estimate)];
    lab.remove();
    window.lab = undefined;
  });
  for (let attempt = 0; await page.evaluate(() => remains.some((part) => part.deref())); attempt++) {
    assert.ok(attempt < 50, "the removed lab is still held");
    await page.waitForTimeout(100);
    await page.requestGC();
  }
});

test("a lab whose code cannot be fetched says so", async (t) => {
  const body = '<p style="height: 4000px"></p><filter-lab></filter-lab>';
  const { page } = await host(t, body, { allowErrors: /ERR_FAILED|Failed to fetch/ });
  await page.locator("filter-lab[state=waiting]").waitFor();
  await page.route(/assets/, (route) => route.abort());
  await page.locator("filter-lab").scrollIntoViewIfNeeded();
  await page.locator("filter-lab[state=refused]").waitFor();
  assert.match(
    await page.locator("filter-lab").evaluate((lab) => lab.shadowRoot.textContent),
    /could not be loaded/,
  );
});

test("a scenario comes from an attribute, a URL or a property set early", async (t) => {
  const json = JSON.stringify(NILE_SCENARIO);
  const { page } = await host(
    t,
    `<filter-lab id="attribute" scenario='${json}'></filter-lab>
     <filter-lab id="url" src="nile.json"></filter-lab>
     <filter-lab id="early"></filter-lab><script>early.scenario = ${json}</script>`,
    { files: { "nile.json": `\ufeff${json}` } },
  );
  for (const id of ["#attribute", "#url", "#early"]) {
    await page.locator(id).scrollIntoViewIfNeeded();
    await settled(page, id);
    assertFilteredNile((await estimateOf(page, id))[0]);
  }
});

test("attributes act while the lab runs, and a refused one leaves the work alone", async (t) => {
  const { page } = await host(t, '<filter-lab scenario="nile"></filter-lab>', { allowErrors: /404/ });
  const lab = page.locator("filter-lab");
  const set = (name, value) => lab.evaluate((element, pair) => element.setAttribute(...pair), [name, value]);
  await settled(page);

  await lab.getByRole("slider", { name: / R$/ }).waitFor();
  await set("hide", "sliders playback");
  await lab.getByRole("slider", { name: / R$/ }).waitFor({ state: "detached" });
  await set("lang", "zh");
  await lab
    .getByRole("heading", { name: /尼罗河/ })
    .first()
    .waitFor();
  await set("scenario", "actuator");
  await settled(page);
  const work = await scenarioOf(page);
  assert.equal(work.preset, "actuator");

  const refusalOf = (change, value) =>
    lab.evaluate(
      (element, [name, argument]) =>
        new Promise((resolve) => {
          document.addEventListener("filterlab-error", ({ detail }) => resolve(detail.path), { once: true });
          if (name === "property") element.scenario = argument;
          else {
            element.removeAttribute("scenario");
            element.setAttribute(name, argument);
          }
        }),
      [change, value],
    );
  assert.equal(
    await refusalOf("property", { ...NILE_SCENARIO, model: { ...NILE_MODEL, R: [[-1]] } }),
    "model.R",
  );
  assert.equal(await refusalOf("scenario", "no-such-scenario"), "scenario");
  assert.equal(await refusalOf("src", "missing.json"), "src");
  assert.deepEqual(await scenarioOf(page), work);
});

test("keys in a lab's controls do not reach a slide deck", async (t) => {
  const deck = "<script>let turns = 0; document.addEventListener('keydown', () => turns++)</script>";
  const { page } = await host(t, `${deck}<filter-lab scenario="nile"></filter-lab>`);
  await settled(page);
  const before = await scenarioOf(page);
  await page.getByRole("slider", { name: / R$/ }).press("ArrowRight");
  assert.notDeepEqual(await scenarioOf(page), before);
  assert.equal(await page.evaluate("turns"), 0);
});

for (const { code, line } of [
  ...samplesOf("docs/embedding.md", "html"),
  ...samplesOf("docs/embedding.md", "markdown"),
]) {
  test(`the recipe at docs/embedding.md:${line} draws a lab`, async (t) => {
    const { page } = await host(t, code);
    const frame = code.includes("<iframe") ? page.frameLocator("iframe") : page;
    await frame.locator("filter-lab[state=ready] .uplot canvas").first().waitFor();
    if (!code.includes("<output")) return;
    const output = page.locator("body > output");
    const before = await output.textContent();
    assert.match(before, /^\d+$/);
    await page.locator("body > button").click();
    await output.filter({ hasNotText: before }).waitFor();
  });
}
