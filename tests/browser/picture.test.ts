import assert from "node:assert/strict";
import { test } from "node:test";
import { TERM_NAMES } from "../../web/src/picture/terms.ts";
import { openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, levelScenario, pictureOf, placeIn, plot } from "./lab-page.ts";

const CALM = { reducedMotion: "reduce" } as const;
const caption = (page, text) => page.locator(".step-caption").filter({ hasText: text }).waitFor();
const grip = (page, name) => page.getByRole("slider", { name, exact: true });
const standing = async (page, name) => Number(await grip(page, name).getAttribute("aria-valuenow"));

test("the curves are dragged by pointer and keys, and the correction follows for that row alone", async (t) => {
  const page = await openLab(t, "?scenario=thermometer", CALM);
  await setScenario(page, { ...levelScenario([4, 2]), view: { picture: [0], open: ["step"] } });
  await caption(page, /moves 50% of the way .* to 2\./);

  await page.mouse.move(...(await placeIn(grip(page, "Move: Measurement"), 0.5)));
  await page.mouse.down();
  await page.mouse.move(...(await placeIn(page.locator(".picture-drawing"), 0.6)), { steps: 3 });
  await page.mouse.up();
  for (let press = 0; press < 3; press++) await grip(page, "Width: Prediction").press("Shift+ArrowRight");
  const [y, deviation] = [
    await standing(page, "Move: Measurement"),
    await standing(page, "Width: Prediction"),
  ];
  assert.ok(y > 2 && y < 3.5 && deviation > 1.5, `${y}, ${deviation}`);
  const expected = (y * deviation ** 2) / (deviation ** 2 + 1);
  assert.equal(
    Number(await page.locator(".step-line .of-after").last().textContent()),
    Number(expected.toPrecision(4)),
  );

  await button(page, "Next row").click();
  await caption(page, /moves 33\.3% of the way .* to 2\./);
  assert.deepEqual((await scenarioOf(page)).view.step, { row: 1, phase: "correct" });
});

test("stepping zooms in, follows the playhead, and gives the whole record back", async (t) => {
  const page = await openLab(t, "?scenario=thermometer", CALM);
  await button(page, "One step").click();
  await button(page, "Next row").click();
  await plot(page)
    .getByText(/from 0 to 4\./)
    .waitFor({ state: "attached" });
  await page.getByRole("slider", { name: "Position in the record" }).fill("50");
  await plot(page)
    .getByText(/from 48 to 52\./)
    .waitFor({ state: "attached" });
  assert.equal(await page.getByLabel("Row (from 0)").inputValue(), "50");
  await button(page, "Show the whole record").click();
  await plot(page)
    .getByText(/from 0 to 119\./)
    .waitFor({ state: "attached" });
});

test("at 1440 × 900, the numbers of every phase are above the fold", async (t) => {
  for (const scenario of ["thermometer", "nile", "cart", "target", "navigation"]) {
    const page = await openLab(t, `?scenario=${scenario}&show=step`, CALM);
    await button(page, "Next row").click();
    for (const phase of ["1. Predict", "2. Measure", "3. Correct"]) {
      await button(page, phase).click();
      const stage = page.locator(".step-stage[aria-current=true]").filter({ hasText: phase });
      await stage.locator("math").first().waitFor();
      const { y, height } = await stage.boundingBox();
      assert.ok(
        y + height + (await page.evaluate(() => scrollY)) <= 900,
        `${scenario}, ${phase}: ${y + height}`,
      );
    }
  }
});

test("each term lights its own mark on the plot and in the picture", async (t) => {
  const page = await openLab(t, "?scenario=thermometer&show=step", CALM);
  await button(page, "Next row").click();
  await page.locator(".step-line math").first().waitFor();
  const seen = new Set([await pictureOf(page)]);
  for (const name of TERM_NAMES) {
    await page.locator(`.step-terms .of-${name}`).focus();
    await page.locator(`.picture-body[data-lit=${name}]`).waitFor();
    seen.add(await pictureOf(page));
    for (const place of [".picture-drawing svg", ".step-line"]) {
      const mark = page.locator(`${place} .of-${name}`).first();
      assert.equal(
        await mark.evaluate((each) => getComputedStyle(each).getPropertyValue("--lit")),
        "1",
        name,
      );
    }
  }
  assert.equal(seen.size, TERM_NAMES.length + 1);
});

for (const reducedMotion of ["no-preference", "reduce"] as const) {
  test(`a phase glides only where motion is welcome: ${reducedMotion}`, async (t) => {
    const page = await openLab(t, "?scenario=cart", { reducedMotion });
    const drawing = page.locator(".picture-drawing");
    await drawing.and(page.locator('[data-progress="1.00"]')).waitFor();
    await drawing.evaluate((element) => {
      globalThis.drawn = [];
      new MutationObserver(() => globalThis.drawn.push(element.dataset.progress)).observe(element, {
        attributes: true,
      });
    });
    await button(page, "3. Correct").click();
    await drawing.and(page.locator('[data-progress="3.00"]')).waitFor();
    assert.equal((await page.evaluate(() => globalThis.drawn)).length > 1, reducedMotion !== "reduce");
  });
}

test("the filter follows the pointer and the keys, and its trail opens as data", async (t) => {
  const page = await openLab(t, "?scenario=pointer");
  const pad = page.locator(".pointer-pad");
  const { width } = await pad.boundingBox();
  await page.mouse.move(...(await placeIn(pad, 0.75)));
  await pad.locator("span").waitFor({ state: "detached" });
  await page.waitForTimeout(1500);
  await page.mouse.move(0, 0);
  await pad.locator("span").waitFor();
  const scores = await page.locator(".pointer-scores").innerText();
  await page.getByRole("slider", { name: "Sensor noise R" }).press("Home");
  await page
    .locator(".pointer-scores dd")
    .first()
    .filter({ hasText: /^[12] px/ })
    .waitFor();
  assert.doesNotMatch(scores, /\n[12] px/);

  await pad.focus();
  await page.keyboard.down("ArrowUp");
  await page.waitForTimeout(1000);
  await button(page, "Open this trail as data").click();
  await plot(page, "plane").waitFor();
  await settled(page);
  const [across, up] = await page
    .locator("filter-lab")
    .evaluate((lab) => lab.result.estimate.x.map((state) => state.at(-1)));
  assert.ok(Math.abs(across - width / 4) < 6 && up > 10, `${across}, ${up}`);
});

test("a finger drags a handle and draws a trail, and the page stays where it is", async (t) => {
  const page = await openLab(t, "?scenario=cart", {
    ...CALM,
    hasTouch: true,
    viewport: { width: 375, height: 667 },
  });
  const touch = await page.context().newCDPSession(page);
  async function swipeUp(element, whileDown) {
    const [x, y] = await placeIn(element, 0.5);
    for (const [at, type] of ["touchStart", "touchMove", "touchMove"].entries()) {
      await touch.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x, y: y - 20 * at }] });
    }
    await whileDown();
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    assert.equal(await page.evaluate(() => scrollY), 0);
  }
  await swipeUp(grip(page, "Move: Prediction"), () => button(page, "Put back").waitFor());
  const [across, up] = (await scenarioOf(page)).view.step.whatIf.predictionShift;
  assert.ok(Math.abs(across) < 0.05 && up > 1, `${across}, ${up}`);

  await page.getByRole("combobox", { name: "Scenario" }).selectOption("pointer");
  const invitation = page.locator(".pointer-pad span");
  await invitation.waitFor();
  await swipeUp(page.locator(".pointer-pad"), () => invitation.waitFor({ state: "detached" }));
  await invitation.waitFor();
});

test("position against velocity fills the plane, with units or without", async (t) => {
  const page = await openLab(t, "?scenario=cart");
  const cart = await scenarioOf(page);
  for (const labels of [cart.labels, undefined]) {
    await setScenario(page, {
      ...cart,
      labels,
      source: { ...cart.source, steps: 600 },
      view: { plane: [0, 1] },
    });
    await pictureOf(page, "plane");
    const inked = await plot(page, "plane")
      .locator(".chart-marks")
      .evaluate((canvas: HTMLCanvasElement) => {
        const rows = Array.from(
          { length: canvas.height },
          (_, top) => canvas.getContext("2d").getImageData(0, top, canvas.width, 1).data,
        );
        return rows.filter((row) => row.some(Boolean)).length / rows.length;
      });
    assert.ok(inked > 0.6, String(inked));
  }
});
