import assert from "node:assert/strict";
import { after, type TestContext } from "node:test";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import type { FilterLabElement } from "../../web/src/element/element.ts";
import { launchChromium } from "./chromium.ts";
import { type ServeOptions, type Server, serve } from "./server.ts";

export interface PageOptions extends BrowserContextOptions {
  /** Console errors that the test provokes on purpose. */
  allowErrors?: RegExp;
}

let browser: Promise<Browser> | undefined;
let site: Promise<Server> | undefined;
const servers: Server[] = [];

after(async () => {
  await (await browser)?.close();
  for (const server of servers) await server.close();
});

/** A server that outlives every page of the test file, so that no page sees a request cut off. */
export async function serveForTests(options?: ServeOptions): Promise<Server> {
  const server = await serve(options);
  servers.push(server);
  return server;
}

/** The address of the built site, under a sub-path. */
export async function siteUrl(): Promise<string> {
  site ??= serveForTests();
  return (await site).url;
}

/** A blank page in a fresh profile. The test fails on a console error, or on a request beyond loopback. */
export async function newPage(t: TestContext, { allowErrors, ...options }: PageOptions = {}): Promise<Page> {
  browser ??= launchChromium();
  const context = await (await browser).newContext({
    viewport: { width: 1440, height: 900 },
    locale: "en-US",
    ...options,
  });
  context.setDefaultTimeout(60_000);
  const problems: string[] = [];
  context.on("weberror", (error) => problems.push(error.error().stack || String(error.error())));
  context.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
  });
  context.on("request", (request) => {
    const { protocol, hostname } = new URL(request.url());
    if (protocol.startsWith("http") && hostname !== "127.0.0.1") problems.push(`request to ${request.url()}`);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(
      problems.filter((problem) => !allowErrors?.test(problem)),
      [],
    );
  });
  return context.newPage();
}

/** The built site at `address` (such as `"?scenario=nile&lang=zh"`), once it has its first result. */
export async function openLab(t: TestContext, address = "", options: PageOptions = {}): Promise<Page> {
  const page = await newPage(t, options);
  await page.goto((await siteUrl()) + address);
  await settled(page);
  return page;
}

/** Waits until the result on show is that of the present scenario. */
export async function settled(page: Page, selector = "filter-lab"): Promise<void> {
  await page.locator(`${selector}[state=ready]`).first().waitFor();
}

/** The present scenario. */
export function scenarioOf(page: Page, selector = "filter-lab") {
  return page.locator(selector).evaluate((lab: FilterLabElement) => lab.scenario);
}

/** The estimate on show, as plain arrays: `x[channel][row]`. */
export function estimateOf(page: Page, selector = "filter-lab"): Promise<number[][]> {
  return page
    .locator(selector)
    .evaluate((lab: FilterLabElement) =>
      lab.result.estimate.x.map((channel: Float64Array) => Array.from(channel)),
    );
}

/** Opens a scenario, as a host page would, and waits for its result. */
export async function setScenario(page: Page, scenario: unknown, selector = "filter-lab"): Promise<void> {
  await page.locator(selector).evaluate((lab: FilterLabElement, value) => {
    lab.scenario = value;
  }, scenario);
  await settled(page, selector);
}
