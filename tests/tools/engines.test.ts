// A smoke test in the two browser engines that `make test` does not use.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { serveForTests } from "../support/browser.ts";
import { assertFilteredNile, NILE_CSV, NILE_FLOW, NILE_SCENARIO } from "../support/nile.ts";
import { ROOT } from "../support/server.ts";
import { firefox, webkit } from "./support/engines.ts";
import { eventually } from "./support/tools.ts";

const LAB = 'document.querySelector("filter-lab")';
const inLab = (selector) => `${LAB}?.shadowRoot.querySelector(${JSON.stringify(selector)})`;

async function smokeTest(browser, url) {
  const until = (condition) =>
    eventually(
      async () => {
        const fault = await browser.evaluate(`${inLab("[role=alert]:not(:empty)")}?.textContent ?? ""`);
        assert.equal(fault, "");
        return browser.evaluate(`${LAB}?.getAttribute("state") === "ready" && Boolean(${condition})`);
      },
      () => condition,
    );
  async function open(scenario, rows) {
    await browser.evaluate(`void (${LAB}.scenario = ${JSON.stringify(scenario)})`);
    await until(`${LAB}.result.estimate.x[0].length === ${rows}`);
  }

  await browser.goto(`${url}?lesson=vector&show=step&lang=en`);
  await until(inLab("math"));
  const marks = inLab(".chart-marks");
  await until(`${marks}?.getContext("2d").getImageData(0, 0, 300, 200).data.some((byte) => byte > 0)`);

  // So long a run goes to a worker.
  await open({ ...NILE_SCENARIO, source: { kind: "simulation", steps: 300_000, seed: 1 } }, 300_000);
  await open(NILE_SCENARIO, 100);
  assertFilteredNile(await browser.evaluate(`Array.from(${LAB}.result.estimate.x[0])`));

  await browser.evaluate(`${LAB}.setAttribute("show", "data")`);
  const input = inLab('[data-panel="data"] input[type=file]');
  await until(input);
  await browser.choose(input, NILE_CSV);
  await until(`${LAB}.scenario.source.name === "nile.csv"`);
  assert.deepEqual(await browser.evaluate(`Array.from(${LAB}.result.data.y[0])`), NILE_FLOW);
}

for (const [name, launch] of Object.entries({ Firefox: firefox, WebKit: webkit })) {
  const skip = name === "WebKit" && process.platform !== "linux" && "WebKitGTK's driver is for Linux";
  test(name, { skip }, async (t) => {
    const site = await serveForTests();
    const offline = pathToFileURL(join(ROOT, "dist/filterlab-offline.html")).href;
    const browser = await launch();
    try {
      await t.test("the site draws, filters and reads a file", () => smokeTest(browser, site.url));
      await t.test("so does the offline page", () => smokeTest(browser, offline));
    } finally {
      await browser.close();
    }
  });
}
