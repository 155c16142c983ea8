import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { openLab, setScenario } from "../support/browser.ts";
import { NILE_FLOW, NILE_SCENARIO } from "../support/nile.ts";

async function saved(page, plot, format) {
  const download = page.waitForEvent("download");
  await page
    .locator(`[data-plot="${plot}"]`)
    .getByRole("button", { name: `Save as ${format}` })
    .click();
  const file = await download;
  assert.ok(file.suggestedFilename().endsWith(`.${format.toLowerCase()}`));
  return readFileSync(await file.path());
}

/** The share of the two pictures' ink that differs, in squares of 8 px, so that smoothing does not count. */
function difference(page, svg, png) {
  const urls = [
    `data:image/svg+xml;base64,${svg.toString("base64")}`,
    `data:image/png;base64,${png.toString("base64")}`,
  ];
  return page.evaluate(async (sources) => {
    const inks = [];
    for (const src of sources) {
      const image = Object.assign(new Image(), { src });
      await image.decode();
      const { width, height } = image;
      const context = new OffscreenCanvas(width, height).getContext("2d");
      context.drawImage(image, 0, 0);
      const squares = new Float64Array(3 * 200 * 200);
      context.getImageData(0, 0, width, height).data.forEach((byte, at) => {
        const [column, row] = [(at >> 2) % width, (at >> 2) / width];
        if (at % 4 < 3) squares[3 * (200 * (row >> 3) + (column >> 3)) + (at % 4)] += 255 - byte;
      });
      inks.push(squares);
    }
    const [first, second] = inks;
    return (
      first.reduce((sum, ink, at) => sum + Math.abs(ink - second[at]), 0) / second.reduce((a, b) => a + b)
    );
  }, urls);
}

test("an SVG has each measurement where its axis says, and the user's text as text", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const name = "Flow <b>&\u0007";
  await setScenario(page, { ...NILE_SCENARIO, labels: { x: [{ name }] }, credit: "G. W. Cobb" });
  const { texts, dots, images } = await page.evaluate(
    (markup) => {
      const svg = new DOMParser().parseFromString(markup, "image/svg+xml");
      return {
        texts: [...svg.querySelectorAll("text")].map((text) => [
          text.textContent,
          Number(text.getAttribute("y")),
        ]),
        dots: [...svg.querySelectorAll('g [fill="#d9730d"]')].map((dot) =>
          Number(/ ([\d.]+)A/.exec(dot.getAttribute("d"))[1]),
        ),
        images: svg.querySelectorAll("image, parsererror").length,
      };
    },
    String(await saved(page, "estimate", "SVG")),
  );

  assert.equal(images, 0);
  const heights = new Map(texts);
  for (const text of ["Flow <b>& ", "Estimate", "95% band", "G. W. Cobb"]) assert.ok(heights.has(text), text);
  // A label's baseline lies 0.35 em below its tick.
  const [at800, at1200] = ["800", "1200"].map((label) => heights.get(label) - 4.2);
  assert.equal(dots.length, 100);
  for (const [row, flow] of NILE_FLOW.entries()) {
    assert.ok(Math.abs(dots[row] - (at800 + ((flow - 800) / 400) * (at1200 - at800))) < 0.1, `row ${row}`);
  }
});

test("an SVG looks like the PNG: for a path with ellipses, and for a long record", async (t) => {
  const page = await openLab(t, "?scenario=target");
  const assertAlike = async (plot) => {
    const svg = await saved(page, plot, "SVG");
    const share = await difference(page, svg, await saved(page, plot, "PNG"));
    assert.ok(share < 0.2 && svg.length < 300_000, `${plot}: ${share} differs, in ${svg.length} bytes`);
  };
  await assertAlike("plane");
  await setScenario(page, { ...NILE_SCENARIO, source: { kind: "simulation", steps: 300_000, seed: 1 } });
  await assertAlike("estimate");
  await assertAlike("error");
});
