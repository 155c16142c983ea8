// How soon the page answers a slider, and a pan over a million rows, in Chromium. It needs `make dist`.
// Names of scenarios as arguments choose among them; "million" is the last table.

import type { Locator, Page } from "playwright-core";
import { launchChromium } from "../tests/support/chromium.ts";
import { serve } from "../tests/support/server.ts";
import { loadPreset, PRESETS } from "../web/src/presets/index.ts";

const STEPS = 2000;
const MOVES = 60;
const TRACED_MOVES = 20;
const WARM_UP = 12;
const ROWS = 1_000_000;

const wanted = (name: string): boolean => process.argv.length === 2 || process.argv.includes(name);

/**
 * Runs in the page. Each move is made at the start of a frame, where the browser delivers input, and is timed
 * to the end of the frame in which its result has been painted.
 */
async function timeMoves(control: HTMLInputElement, count: number): Promise<number[]> {
  const lab = (control.getRootNode() as ShadowRoot).host;
  const channel = new MessageChannel();
  const times: number[] = [];
  const middle = control.valueAsNumber;
  for (let move = 0; move < count; move++) {
    await new Promise(requestAnimationFrame);
    const started = performance.now();
    if (control.type === "range") {
      const value = middle + (move % 4) + 1;
      control.valueAsNumber = value > Number(control.max) ? 2 * middle - value : value;
      control.dispatchEvent(new Event("input", { bubbles: true }));
    } else {
      control.dispatchEvent(new WheelEvent("wheel", { deltaX: move % 40 < 20 ? 12 : -12, cancelable: true }));
    }
    while (lab.getAttribute("state") === "busy") await new Promise(requestAnimationFrame);
    await new Promise((resolve) => {
      channel.port1.onmessage = resolve;
      channel.port2.postMessage(0);
    });
    times.push(performance.now() - started);
  }
  return times;
}

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** In µs, by the clock and of the processor. */
  dur?: number;
  tdur?: number;
  args?: { name?: string };
}

/** Does the work, and gives the tasks that the page's main thread ran meanwhile. */
async function tasksDuring(work: () => Promise<unknown>): Promise<TraceEvent[]> {
  await browser.startTracing(undefined, { categories: ["disabled-by-default-devtools.timeline"] });
  await work();
  const events: TraceEvent[] = JSON.parse(String(await browser.stopTracing())).traceEvents;
  const thread = ({ pid, tid }: TraceEvent): string => `${pid} ${tid}`;
  const main = events.filter(({ args }) => args?.name === "CrRendererMain").map(thread);
  return events.filter((event) => event.name === "RunTask" && main.includes(thread(event)));
}

/** Tracing takes time of its own, so the moves are made twice: for the frames, and for the main thread's tasks. */
async function measure(control: Locator) {
  await control.evaluate(timeMoves, WARM_UP);
  const times = (await control.evaluate(timeMoves, MOVES)).sort((a, b) => a - b);
  const tasks = await tasksDuring(() => control.evaluate(timeMoves, TRACED_MOVES));
  const rounded = (value = Number.NaN): number => Number(value.toFixed(1));
  const longest = (clock: "dur" | "tdur"): number =>
    rounded(tasks.reduce((most, task) => Math.max(most, task[clock] ?? 0), 0) / 1000);
  return {
    median: rounded(times[MOVES / 2]),
    "95th percentile": rounded(times[Math.ceil(MOVES * 0.95) - 1]),
    "longest block": longest("dur"),
    "longest CPU": longest("tdur"),
    "mean CPU": rounded(tasks.reduce((sum, { tdur = 0 }) => sum + tdur, 0) / 1000 / TRACED_MOVES),
  };
}

/** A fresh page has only the wasm module that its own scenario needs. */
async function newLab(): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, locale: "en-US" });
  await page.goto(server.url);
  await page.locator("filter-lab[state=ready]").waitFor();
  return page;
}

async function open(page: Page, scenario: unknown): Promise<void> {
  await page
    .locator("filter-lab")
    .evaluate((lab, value) => Object.assign(lab, { scenario: value }), scenario);
  await page.locator("filter-lab[state=ready]").waitFor();
  await page.waitForLoadState("networkidle");
  await page.locator(".loading").first().waitFor({ state: "detached" });
}

/** `steps` replaces each simulation's own length. A real record has no other, and is then left out. */
async function sliders(steps?: number): Promise<void> {
  const results: Record<string, unknown> = {};
  for (const { id } of PRESETS.filter((preset) => wanted(preset.id))) {
    const scenario = await loadPreset(id);
    const { source } = scenario;
    if (steps && source.kind !== "simulation") continue;
    const page = await newLab();
    await open(page, steps ? { ...scenario, source: { ...source, steps } } : scenario);
    const all: Record<string, number>[] = [];
    for (const slider of await page.locator(".sliders input[type=range]").all())
      all.push(await measure(slider));
    await page.close();
    const worst = (column: string): number => Math.max(...all.map((figures) => figures[column] ?? 0));
    results[id] = Object.fromEntries(Object.keys(all[0] ?? {}).map((column) => [column, worst(column)]));
  }
  const length = steps ? `${steps} steps` : "each scenario's own length";
  console.log(
    `\nFrom slider to repaint at ${length}, the worst of each scenario's sliders, in ms (target 16)`,
  );
  console.table(results);
}

async function million(page: Page): Promise<void> {
  const lines = Array.from(
    { length: ROWS },
    (_, row) => `${row},${(10 * Math.sin(row / 3e4) + Math.sin(row * row)).toFixed(4)}`,
  );
  const file = {
    name: "million.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(`time,level\n${lines.join("\n")}`),
  };
  await page.getByRole("button", { name: "Use your own data" }).click();
  await page.locator("[data-panel=data] input[type=file]").setInputFiles(file);
  const started = performance.now();
  await page.locator(`[data-plot=estimate] [aria-valuemax="${ROWS - 1}"]`).waitFor({ timeout: 120_000 });
  const loading = (performance.now() - started) / 1000;
  await page.getByRole("button", { name: "Close: Use your own data" }).click();
  const results: Record<string, unknown> = {};
  for (let rows = ROWS; rows > 1000; ) {
    for (let click = 0; click < (rows === ROWS ? 1 : 3); click++)
      await page.getByRole("button", { name: "Zoom in" }).click();
    rows /= rows === ROWS ? 2 : 8;
    results[`${Math.round(rows)} rows in view`] = await measure(page.locator(".plot-overlay").first());
  }
  console.log(
    `\nA file of a million rows, drawn ${loading.toFixed(1)} s after it is picked: one frame of a pan, in ms`,
  );
  console.table(results);
}

const server = await serve();
const browser = await launchChromium();
try {
  await sliders();
  await sliders(STEPS);
  if (wanted("million")) await million(await newLab());
} finally {
  await browser.close();
  await server.close();
}
