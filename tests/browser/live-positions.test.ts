// The page in docs/live-positions.md, as it is printed there, on made-up fixes.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { newPage, serveForTests } from "../support/browser.ts";
import { normalDraws } from "../support/noise.ts";
import { samplesOf } from "../support/samples.ts";
import { ROOT } from "../support/server.ts";

const METRES_A_DEGREE = (6_371_000 * Math.PI) / 180;

async function openExample(page) {
  const files = { "index.html": samplesOf("docs/live-positions.md", "html")[0].code };
  for (const name of ["index.js", "filterlab_bg.wasm"])
    files[`node_modules/filterlab/${name}`] = readFileSync(join(ROOT, "dist/package", name));
  await page.goto((await serveForTests({ files })).url);
}

test("the example shows the browser's own first fix, and no speed yet", async (t) => {
  const geolocation = { latitude: 48.2, longitude: 16.37, accuracy: 12 };
  const page = await newPage(t, { geolocation, permissions: ["geolocation"] });
  await openExample(page);
  await page.getByText("48.200000, 16.370000 ± 12.0 m").waitFor();
  await page.getByText("Speed not yet known").waitFor();
});

test("the example follows a ride across the date line, through a tunnel, a bad fix and a stale one", async (t) => {
  const page = await newPage(t);
  await page.addInitScript(() => {
    navigator.geolocation.watchPosition = (take) => Object.assign(window, { take }) && 1;
  });
  await openExample(page);
  await page.waitForFunction("window.take");

  // Due east along the 60th parallel at 6 m/s, where a degree of longitude is half as long.
  const normal = normalDraws(3);
  const [BAD, STALE] = [90, 100];
  let seconds = 0;
  const fixes = Array.from({ length: 120 }, (_, row) => {
    seconds += row === 60 ? 45 : [0.5, 1, 1.7][row % 3];
    const error = [5 * normal(), 5 * normal() + (row === BAD ? 300 : 0)];
    const longitude = 179.995 + (6 * seconds + error[0]) / (METRES_A_DEGREE / 2);
    return {
      seconds,
      error,
      timestamp: 1.7e12 + 1000 * (row === STALE ? 0 : seconds),
      coords: {
        latitude: 60 + error[1] / METRES_A_DEGREE,
        longitude: ((longitude + 180) % 360) - 180,
        accuracy: 5 * 2.45,
      },
    };
  });
  const shown = await page.evaluate(
    (all) =>
      all.map((fix) => {
        window.take(fix);
        return Array.from(document.querySelectorAll("output"), (output) => output.value.trim());
      }),
    fixes,
  );

  assert.deepEqual(shown[STALE], shown[STALE - 1]);
  assert.deepEqual(
    shown.flatMap(([, , notes], row) => (notes ? [[row, notes]] : [])),
    [[BAD, "That fix was an outlier."]],
  );
  const rows = [...fixes.keys()].filter((row) => row >= 10 && row !== STALE);
  const errors = rows.map((row) => {
    const [latitude, longitude, radius] = shown[row][0].match(/-?[\d.]+/g).map(Number);
    const east = ((((longitude + 360) % 360) - 179.995) * METRES_A_DEGREE) / 2 - 6 * fixes[row].seconds;
    return { size: Math.hypot(east, (latitude - 60) * METRES_A_DEGREE), radius };
  });
  const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
  const raw = rms(rows.filter((row) => row !== BAD).map((row) => Math.hypot(...fixes[row].error)));
  assert.ok(rms(errors.map(({ size }) => size)) < 0.7 * raw);
  assert.ok(errors.filter(({ size, radius }) => size <= radius).length >= 0.92 * rows.length);
  const [speed, reach] = shown
    .at(-1)[1]
    .match(/[\d.]+/g)
    .map(Number);
  assert.ok(Math.abs(speed - 6) < reach && reach < 3, shown.at(-1)[1]);
});
