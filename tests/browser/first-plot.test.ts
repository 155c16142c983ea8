import assert from "node:assert/strict";
import { test } from "node:test";
import { newPage, serveForTests } from "../support/browser.ts";
import { firstScreenDownloads } from "../support/first-screen.ts";

test("the first screen downloads at most 300 KB gzipped, wasm included", async (t) => {
  const downloads = await firstScreenDownloads(await newPage(t), await serveForTests());
  assert.equal(downloads.filter(({ name }) => name.endsWith(".wasm")).length, 1);
  const total = downloads.reduce((sum, { kilobytes }) => sum + kilobytes, 0);
  assert.ok(total <= 300, `${total} KB; was the wasm built with --quick?`);
});
