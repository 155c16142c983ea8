import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { type Server, SITE } from "./server.ts";

/** Every file that the site asks a fresh server for until it has drawn and fallen quiet, with its gzipped size. */
export async function firstScreenDownloads(page: Page, server: Server, query = "") {
  await page.goto(server.url + query);
  await page.locator("filter-lab[state=ready]").locator("canvas, .stepping svg").first().waitFor();
  // Each of these is there until something more has been fetched.
  for (const waiting of [".loading", ".design-panel:not(:has(math))", ".equation:not(:has(math))"])
    await page.locator(waiting).first().waitFor({ state: "detached" });
  await page.waitForLoadState("networkidle");
  return server.requests.map((name) => ({
    name,
    kilobytes: gzipSync(readFileSync(join(SITE, name))).length / 1000,
  }));
}
