import assert from "node:assert/strict";
import { describe, test } from "node:test";
import axe from "axe-core";
import { PANELS } from "../../web/src/lab/parts.ts";
import { LESSONS, loadLesson } from "../../web/src/lessons/catalog.ts";
import { say } from "../../web/src/locales/words.ts";
import { loadPreset } from "../../web/src/presets/index.ts";
import { openLab, setScenario, settled } from "../support/browser.ts";
import { layoutFaults } from "./layout-faults.ts";

const SCREENS = [
  { viewport: { width: 375, height: 667 }, language: "en", colorScheme: "light" },
  { viewport: { width: 1024, height: 768 }, language: "en", colorScheme: "dark" },
  { viewport: { width: 1440, height: 900 }, language: "zh", colorScheme: "light" },
] as const;
/** Between them, they offer every panel. */
const SCENARIOS = ["thermometer", "target", "wiener-paper", "pointer", "radar"];

async function open(t, { language, ...options }, address = "") {
  const page = await openLab(t, `?lang=${language}${address}`, { ...options, reducedMotion: "reduce" });
  await page.evaluate(axe.source);
  return page;
}

/** Waits for the run, and for all that loads or is worked out after it. */
async function drawn(page) {
  await settled(page);
  await page.waitForFunction(async () => {
    const root = document.querySelector("filter-lab").shadowRoot;
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    const waiting =
      '.loading, progress, .equation[style*="hidden"], [data-panel=diagnostics]:not(:has(table, .notice))';
    return !root.querySelector(waiting);
  });
}

function axeFaults(page) {
  return page.evaluate(async () => {
    // Scrolled, a text that has gone under the plot would have no background to measure.
    scrollTo(0, 0);
    const { violations } = await globalThis.axe.run({ resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 120)}`));
  });
}

/** Whether the step's heading and first line can be read without scrolling. */
function startsInSight(page) {
  const isInSight = () => {
    const root = document.querySelector("filter-lab").shadowRoot;
    return [".lesson h2", ".lesson h2 ~ :is(p, ul, ol)"].every((selector) => {
      const text = root.querySelector(selector);
      const { left, top } = text.getBoundingClientRect();
      return text.contains(root.elementFromPoint(left + 8, top + 8));
    });
  };
  return page.waitForFunction(isInSight, undefined, { timeout: 5000 }).then(
    () => true,
    () => false,
  );
}

describe("on every screen", { concurrency: SCREENS.length }, () => {
  for (const screen of SCREENS) {
    test(`every lesson step is whole and in sight at ${screen.viewport.width} px`, async (t) => {
      const page = await open(t, screen);
      const faults = [];
      let turned = 0;
      for (const { id } of LESSONS) {
        for (const [index, step] of (await loadLesson(id)).steps.entries()) {
          if (turned++ > 0) await page.locator(".lesson-next").click();
          await page
            .locator(".lesson h2")
            .getByText(say(step.title, screen.language), { exact: true })
            .waitFor();
          await drawn(page);
          const found = turned === 1 || (await startsInSight(page)) ? [] : ["the text starts out of sight"];
          found.push(...(await layoutFaults(page)), ...(await axeFaults(page)));
          faults.push(...found.map((fault) => `${id} ${index + 1}: ${fault}`));
        }
      }
      assert.deepEqual(faults, []);
    });
  }

  for (const screen of SCREENS) {
    test(`every panel is whole at ${screen.viewport.width} px`, async (t) => {
      const page = await open(t, screen);
      const [faults, seen] = [[], new Set()];
      for (const id of SCENARIOS) {
        const scenario = await loadPreset(id);
        await setScenario(page, { ...scenario, view: { ...scenario.view, open: PANELS } });
        await page.locator("[data-panel=author] button.primary").first().click();
        await drawn(page);
        for (const name of await page
          .locator("[data-panel]")
          .evaluateAll((cards) => cards.map((card) => card.dataset.panel)))
          seen.add(name);
        faults.push(
          ...[...(await layoutFaults(page)), ...(await axeFaults(page))].map((fault) => `${id}: ${fault}`),
        );
      }
      assert.deepEqual(faults, []);
      assert.deepEqual([...seen].sort(), [...PANELS].sort());
    });
  }
});

test("the search for faults finds a lost column and a covered control", async (t) => {
  const page = await open(t, SCREENS[0], "&scenario=thermometer&show=diagnostics");
  await drawn(page);
  await page
    .locator(".figures")
    .first()
    .evaluate((table) => (table.style.minWidth = "420px"));
  await page.locator(".lead").evaluate((lead) => (lead.style.paddingBottom = "200px"));
  const faults = (await layoutFaults(page)).join("\n");
  assert.match(faults, /clipped: <th> Result/);
  assert.match(faults, /covered by .*lead/);
});
