import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPreset, PRESETS } from "../../web/src/presets/index.ts";
import { newPage, serveForTests } from "../support/browser.ts";
import { firstScreenDownloads } from "../support/first-screen.ts";

test("the first screen downloads at most 300 KB gzipped, wasm included", async (t) => {
  const downloads = await firstScreenDownloads(await newPage(t), await serveForTests());
  assert.equal(downloads.filter(({ name }) => name.endsWith(".wasm")).length, 1);
  const total = downloads.reduce((sum, { kilobytes }) => sum + kilobytes, 0);
  assert.ok(total <= 300, `${total} KB; was the wasm built with --quick?`);
});

for (const { id } of PRESETS) {
  // An open Design panel adds the typesetter of its equations and a worker.
  const most = (await loadPreset(id)).view?.open?.includes("design") ? 700 : 600;
  test(`the scenario ${id} downloads at most ${most} KB gzipped, with one wasm module`, async (t) => {
    const downloads = await firstScreenDownloads(await newPage(t), await serveForTests(), `?scenario=${id}`);
    const modules = downloads.map(({ name }) => name).filter((name) => name.endsWith(".wasm"));
    const total = downloads.reduce((sum, { kilobytes }) => sum + kilobytes, 0);
    t.diagnostic(`${Math.round(total)} KB`);
    assert.ok(total <= most && modules.length === 1, `${total} KB, with ${modules}`);
  });
}
