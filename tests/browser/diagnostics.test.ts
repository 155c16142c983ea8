import assert from "node:assert/strict";
import { test } from "node:test";
import { init, monteCarlo } from "../../web/src/api/index.ts";
import { newPage, openLab, setScenario, settled, siteUrl } from "../support/browser.ts";

await init();

const level = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[2]], x0: [0], P0: [[1]] };
const mistuned = { ...level, Q: [[0.2]], R: [[0.4]] };

function scenario(panel, model, source = {}) {
  return {
    version: 1,
    model,
    source: { kind: "simulation", steps: 200, seed: 1, world: level, ...source },
    sliders: [{ paths: ["model.R.0.0"], label: "Believed R", min: 0.01, max: 100, scale: "log" }],
    view: { open: [panel] },
  };
}

test("the verdict follows a slider, and every plot is drawn", async (t) => {
  const page = await openLab(t, "?scenario=nile");
  await setScenario(page, scenario("diagnostics", level));
  await page.locator("[data-verdict=consistent]").waitFor();
  const titles = [
    "Normalised innovation squared",
    "Normalised estimation error squared",
    "Autocorrelation of the innovations",
    "Error variance over time",
    "Gain over time",
    "Error against lag",
  ];
  for (const hasText of titles) await page.locator("figure", { hasText }).locator("canvas").first().waitFor();
  await page.getByRole("slider", { name: "Believed R" }).press("Home");
  await page.getByText("The filter is overconfident: Q or R is too small.").waitFor();
});

test("the table fails a test exactly when the verdict finds a fault", async (t) => {
  const page = await openLab(t);
  const failures = page.getByRole("table", { name: "Consistency tests" }).getByText("outside");
  // Each of these narrowly misses one test, taken alone at 95%.
  for (const name of ["echo", "thermometer"]) {
    await page.goto(`${await siteUrl()}?scenario=${name}&show=diagnostics`);
    await page.locator("[data-verdict=consistent]").waitFor();
    assert.equal(await failures.count(), 0);
  }

  // The noise has the size of the spikes and the rest together, so only the tails show them.
  const faults = { outlierRate: 0.02, outlierSize: 30 };
  const { x0, P0, ...automatic } = { ...level, R: [[20]] };
  await setScenario(page, scenario("diagnostics", automatic, { steps: 1000, faults }));
  await page.locator("[data-verdict=outliers]").waitFor();
  assert.match(await page.getByRole("row", { name: "Outliers (kurtosis)" }).innerText(), /outside/);
  await page.getByText("One early row is left out").waitFor();
});

test("real data get a verdict in Chinese, with no test that needs the truth", async (t) => {
  const page = await openLab(t, "?scenario=nile&show=diagnostics&lang=zh");
  await page.getByText("滤波器通过了一致性检验").waitFor();
  assert.equal(await page.getByText("NEES").count(), 0);
});

test("Monte Carlo gives the numbers of one thread, with one worker or five", async (t) => {
  const { rms } = monteCarlo(mistuned, { runs: 1000, steps: 200, seed: 1, world: level });
  const tables = [];
  for (const workers of [1, 5]) {
    const page = await newPage(t);
    await page.addInitScript(
      `Object.defineProperty(navigator, "hardwareConcurrency", { value: ${workers} })`,
    );
    await page.goto(`${await siteUrl()}?scenario=nile`);
    await settled(page);
    await setScenario(page, scenario("monte-carlo", mistuned));
    await page.getByRole("button", { name: "Run Monte Carlo" }).click();
    await page.locator("[data-verdict=overconfident]").waitFor();
    const errors = page.getByRole("table", { name: "Actual and claimed errors" });
    assert.equal(Number(await errors.getByRole("cell").first().innerText()), Number(rms[0].toPrecision(3)));

    const plot = page.locator("figure", { hasText: "Actual error beside claimed variance" });
    await plot.getByRole("button", { name: /table/i }).click();
    tables.push(await plot.getByRole("table").innerText());
  }
  assert.equal(tables[0], tables[1]);
});

test("a long study shows its progress, can be cancelled, and leaves the pool working", async (t) => {
  const page = await openLab(t, "?scenario=nile");
  await setScenario(page, scenario("monte-carlo", { ...level, lag: 50 }, { steps: 20_000 }));
  const [runs, start] = [
    page.getByLabel("Runs", { exact: true }),
    page.getByRole("button", { name: "Run Monte Carlo" }),
  ];
  await runs.fill("10000");
  await start.click();
  await page.locator("progress[value]").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.locator("progress").waitFor({ state: "detached" });
  assert.equal(await page.locator("[data-verdict]").count(), 0);

  await runs.fill("2");
  await start.click();
  await page.getByText("2 runs of 20000 steps.").waitFor();
  await page.getByRole("slider", { name: "Believed R" }).press("End");
  await page.getByText("The scenario has changed").waitFor();
});
