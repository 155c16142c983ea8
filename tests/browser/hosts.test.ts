// Browsers and host pages that are out of the ordinary.

import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateOf, newPage, serveForTests, settled, siteUrl } from "../support/browser.ts";
import { assertFilteredNile, NILE_SCENARIO } from "../support/nile.ts";

const JSON_TEXT = JSON.stringify(NILE_SCENARIO);

async function host(t, body, initScript = "") {
  const html = `<!doctype html><script type="module" src="embed.js"></script>${body}`;
  const server = await serveForTests({ files: { "host.html": html } });
  const page = await newPage(t);
  await page.addInitScript(initScript);
  await page.goto(`${server.url}host.html`);
  return page;
}

test("a browser whose language is no valid tag gets the lab", async (t) => {
  for (const language of ["C", "en-US@posix"]) {
    const page = await newPage(t);
    await page.addInitScript((value) => {
      Object.defineProperties(navigator, { language: { value }, languages: { value: [value] } });
    }, language);
    await page.goto(await siteUrl());
    await page.locator("filter-lab[state=ready] .uplot canvas").first().waitFor({ timeout: 10_000 });
  }
});

test("a browser that lacks a feature is told which versions have it", async (t) => {
  for (const lack of ["delete Document.prototype.adoptedStyleSheets", "delete globalThis.WebAssembly"]) {
    const page = await host(t, "<filter-lab></filter-lab>", lack);
    const lab = page.locator("filter-lab[state=refused]");
    const text = await lab.evaluate(({ shadowRoot }) => shadowRoot.textContent, null, { timeout: 10_000 });
    assert.match(text, /too old.*Safari 16\.4.*浏览器/);
  }
});

test("the site says what it needs in a browser that cannot parse it, and in no other", async (t) => {
  const page = await newPage(t, { allowErrors: /SyntaxError/ });
  await page.goto(await siteUrl());
  await settled(page);
  assert.equal(await page.getByText("could not start").isVisible(), false);
  await page.route(/assets.*\.js$/, (route) =>
    route.fulfill({ contentType: "text/javascript", body: "@ @" }),
  );
  await page.reload();
  assert.match(
    await page.getByRole("alert").textContent({ timeout: 10_000 }),
    /could not start.*Firefox 115/,
  );
});

test("inline JSON is read whatever a site generator has left around it", async (t) => {
  const forms = [
    `<script type="text/plain">${JSON_TEXT}</script>`,
    `<template>${JSON_TEXT}</template>`,
    `Needs a newer browser. <pre><code>${JSON_TEXT}</code></pre>`,
    `\n  ${JSON_TEXT}\n`,
  ];
  const page = await host(
    t,
    forms.map((form, at) => `<filter-lab id="lab${at}">${form}</filter-lab>`).join(""),
  );
  for (const at of forms.keys()) {
    await page.locator(`#lab${at}`).scrollIntoViewIfNeeded();
    await settled(page, `#lab${at}`);
    assertFilteredNile((await estimateOf(page, `#lab${at}`))[0]);
  }
});

test("other text inside the element is no scenario, and JSON that comes late is opened", async (t) => {
  const page = await host(t, "<filter-lab>Needs a newer browser.</filter-lab>");
  await settled(page);
  await page.locator("filter-lab").evaluate((lab, json) => lab.replaceChildren(json), JSON_TEXT);
  await settled(page);
  assertFilteredNile((await estimateOf(page))[0]);
});

test("the lesson that stands in for a refused scenario is not called ready", async (t) => {
  const page = await host(t, `<filter-lab>${JSON_TEXT.slice(0, -9)}</filter-lab>`);
  await page.locator("filter-lab .uplot canvas").first().waitFor();
  assert.equal(await page.locator("filter-lab").getAttribute("state"), "refused");
  await page.locator("filter-lab").evaluate((lab) => lab.setAttribute("lesson", "scalar"));
  await settled(page);
});

test("a lab scrolls by itself only where it would be cut off, and is sharp when scaled", async (t) => {
  const page = await host(
    t,
    `<div id="box" style="overflow: hidden; height: 400px; width: 700px; scale: 1.5; transform-origin: 0 0">
      <filter-lab scenario="nile"></filter-lab></div>`,
  );
  await settled(page);
  const lab = await page.locator("filter-lab").elementHandle();
  const until = (check) => page.waitForFunction(check, lab, { timeout: 10_000 });
  await until((lab) => lab.offsetHeight <= 400 && lab.offsetHeight > 350 && lab.scrollHeight > 500);
  await until((lab) => {
    const canvases = [...lab.shadowRoot.querySelectorAll('[data-plot="estimate"] .chart canvas')];
    const errors = canvases.map((canvas) => Math.abs(canvas.width - canvas.getBoundingClientRect().width));
    return errors.length === 2 && Math.max(...errors) < 2;
  });
  await page.evaluate('box.style.height = "auto"; dispatchEvent(new Event("resize"))');
  await until((lab) => lab.offsetHeight > 500 && getComputedStyle(lab).overflowY === "visible");
  await lab.evaluate((element) => element.style.setProperty("height", "300px"));
  await until((lab) => getComputedStyle(lab).overflowY === "auto");
});
