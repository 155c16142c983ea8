// The bytes that a browser downloads for the site's first screen, gzipped. It needs `make dist`.

import { launchChromium } from "../tests/support/chromium.ts";
import { firstScreenDownloads } from "../tests/support/first-screen.ts";
import { serve } from "../tests/support/server.ts";

const TARGET_KB = 300;

const server = await serve();
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const sizes = await firstScreenDownloads(page, server);
  const total = (pattern: RegExp): number =>
    Math.round(sizes.reduce((sum, { name, kilobytes }) => sum + (pattern.test(name) ? kilobytes : 0), 0));

  console.log(`\nAll that the first screen downloads, in KB gzipped (target ${TARGET_KB})`);
  console.table({ wasm: total(/\.wasm$/), JavaScript: total(/\.js$/), all: total(/./) });
  if (process.argv.includes("--files")) console.table(sizes.sort((a, b) => b.kilobytes - a.kilobytes));
} finally {
  await browser.close();
  await server.close();
}
