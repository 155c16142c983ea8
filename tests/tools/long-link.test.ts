import assert from "node:assert/strict";
import { test } from "node:test";
import { packScenario } from "../../web/src/scenario/link.ts";
import { newPage, settled, siteUrl } from "../support/browser.ts";
import { NILE_SCENARIO } from "../support/nile.ts";

// It takes 3 GB of memory, which keeps it out of `make test`.
test("a link with 19 million steps never holds the page for more than a small share of its run", async (t) => {
  const page = await newPage(t);
  await page.addInitScript(`window.longest = 0;
    new PerformanceObserver((tasks) => {
      longest = Math.max(longest, ...tasks.getEntries().map(({ duration }) => duration));
    }).observe({ type: "longtask" })`);
  const fragment = await packScenario({
    ...NILE_SCENARIO,
    source: { kind: "simulation", steps: 19_000_000, seed: 1 },
    edits: [{ channel: 0, row: 5, offset: 900 }],
    view: { open: ["experiments", "step", "share"] },
  });
  await page.goto(`${await siteUrl()}#${fragment}`);
  await settled(page);
  await page.locator(".scores td", { hasText: /\d/ }).first().waitFor();
  assert.match(await page.locator('[data-plot="error"] figcaption').textContent(), /lies between/);
  const [longest, total] = await page.evaluate("[longest, performance.now()]");
  t.diagnostic(`the longest task took ${longest} ms of ${Math.round(total)}`);
  assert.ok(longest < total / 20);
});
