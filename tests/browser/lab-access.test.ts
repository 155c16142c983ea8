import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { PANELS } from "../../web/src/lab/parts.ts";
import { openLab, scenarioOf, settled } from "../support/browser.ts";
import { button, pictureOf, plot } from "./lab-page.ts";

const PHONE = { width: 375, height: 667 };
const DESK = { width: 1440, height: 900 };

async function openEverything(t, address, options) {
  const page = await openLab(t, `${address}&show=${PANELS.join(",")}`, options);
  await page.waitForLoadState("networkidle");
  await page.locator(".loading").first().waitFor({ state: "detached" });
  await plot(page).locator(".plot-tools button").first().click();
  await page.locator(".plot-table").waitFor();
  return page;
}

const VIEWS = [
  ["?lang=en", "light", DESK],
  ["?lang=zh", "dark", PHONE],
  ["?lang=zh&scenario=navigation", "light", PHONE],
  ["?lang=en&scenario=target", "dark", PHONE],
  ["?lang=en&scenario=deconvolution-paper", "light", PHONE],
  ["?lang=zh&scenario=wiener-paper", "light", DESK],
  ["?lang=en&scenario=self-tuning-paper", "dark", DESK],
];

for (const [address, colorScheme, viewport] of VIEWS) {
  test(`with all panels open, axe finds nothing serious and nothing overflows: ${address}, ${colorScheme}, ${viewport.width} px`, async (t) => {
    const page = await openEverything(t, address, { colorScheme, viewport });
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ["violations"] }));
    const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(
      grave.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`)),
      [],
    );
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
    const spilling = await page
      .locator(".card")
      .evaluateAll((cards) =>
        cards.filter((card) => card.scrollWidth > card.clientWidth).map((card) => card.ariaLabel),
      );
    assert.deepEqual(spilling, []);
  });
}

test("on a phone the plot stays in view while any slider moves", async (t) => {
  const page = await openLab(t, "?scenario=actuator&show=experiments", { viewport: PHONE });
  await page.locator(".scores").waitFor();
  for (const slider of await page.locator(".side input[type=range]").all()) {
    await slider.evaluate((input) => input.scrollIntoView());
    await slider.press("ArrowRight");
    const [picture, control] = [await plot(page).boundingBox(), await slider.boundingBox()];
    assert.ok(
      picture.y >= 0 && picture.y + picture.height <= control.y && control.y + control.height <= PHONE.height,
    );
  }
});

test("the keyboard alone reaches a slider, opens a panel, and comes back when it closes", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const isFocused = (locator) =>
    locator.evaluate((element) => element.getRootNode().activeElement === element);
  const tabTo = async (locator) => {
    for (let press = 0; press < 40 && !(await isFocused(locator)); press++) await page.keyboard.press("Tab");
    assert.ok(await isFocused(locator));
  };
  await tabTo(page.getByRole("slider", { name: "Sensor noise R" }));
  await page.keyboard.press("Home");
  assert.equal((await scenarioOf(page)).model.R[0][0], 0.01);
  await tabTo(button(page, "Model"));
  await page.keyboard.press("Enter");
  await tabTo(page.getByLabel("F, row 1, column 1"));
  await page.keyboard.type("0.9");
  await settled(page);
  assert.deepEqual((await scenarioOf(page)).model.F, [[0.9]]);
  await button(page, "Close: Model").press("Enter");
  assert.ok(await isFocused(button(page, "Model")));
});

test("language and theme follow the browser, then their switches", async (t) => {
  const page = await openLab(t, "", { locale: "zh-CN", colorScheme: "dark" });
  assert.match(await plot(page).locator(".legend").textContent(), /估计值/);
  await button(page, "English").click();
  assert.match(await plot(page).locator(".legend").textContent(), /Estimate/);
  assert.equal(await page.locator(".lab").getAttribute("lang"), "en");
  const dark = await pictureOf(page);
  await button(page, "Light theme").click();
  assert.equal(
    await page.locator(".stage").evaluate((stage) => getComputedStyle(stage).backgroundColor),
    "rgb(255, 255, 255)",
  );
  assert.notEqual(await pictureOf(page), dark);
});

test("with reduced motion, playing jumps instead of gliding", async (t) => {
  const page = await openLab(t, "?scenario=thermometer", { reducedMotion: "reduce" });
  const playhead = await page.getByRole("slider", { name: "Position in the record" }).elementHandle();
  const firstMove = page.waitForFunction(
    (input) => input.valueAsNumber > 0 && input.valueAsNumber < 119 && input.valueAsNumber,
    playhead,
  );
  await button(page, "Play").click();
  assert.ok((await (await firstMove).jsonValue()) >= 10);
});
