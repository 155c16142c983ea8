// The bytes that a browser downloads for the site's first screen, gzipped. It needs `make dist`.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium } from "../tests/support/chromium.ts";
import { SITE, serve } from "../tests/support/server.ts";

const TARGET_KB = 300;

const server = await serve();
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(server.url);
  await page.locator("filter-lab[state=ready] .uplot canvas").first().waitFor();
  await page.waitForLoadState("networkidle");

  const sizes = server.requests.map((name) => ({
    name,
    kilobytes: gzipSync(readFileSync(join(SITE, name))).length / 1000,
  }));
  const total = (pattern: RegExp): number =>
    Math.round(sizes.reduce((sum, { name, kilobytes }) => sum + (pattern.test(name) ? kilobytes : 0), 0));

  console.log(`\nAll that the first screen downloads, in KB gzipped (target ${TARGET_KB})`);
  console.table({ wasm: total(/\.wasm$/), JavaScript: total(/\.js$/), all: total(/./) });
  if (process.argv.includes("--files")) console.table(sizes.sort((a, b) => b.kilobytes - a.kilobytes));
} finally {
  await browser.close();
  await server.close();
}
