import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { FilterlabError, init, validate } from "../../web/src/api/index.ts";
import { NILE_MODEL } from "../support/nile.ts";
import { serve } from "../support/server.ts";

const wasm = (name) => readFileSync(new URL(`../../web/wasm/${name}_bg.wasm`, import.meta.url));
const EMPTY_MODULE = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);

function assertNotLoaded(source, message) {
  return assert.rejects(init(source), (error) => {
    assert.ok(error instanceof FilterlabError, String(error));
    assert.deepEqual([error.path, error.code], ["init", "load"]);
    assert.match(error.message, message);
    assert.match(error.text.zh, /\p{Script=Han}/u);
    return true;
  });
}

test("a wasm file that is missing is refused by its address", async () => {
  await assertNotLoaded("no-such.wasm", /no-such\.wasm.*ENOENT/);
  await assertNotLoaded(new URL("no-such.wasm", import.meta.url), /no-such\.wasm/);
  const server = await serve({ files: { "page.wasm": "<!doctype html>" } });
  try {
    await assertNotLoaded(`${server.url}missing.wasm`, /missing\.wasm.*404/);
    await assertNotLoaded(`${server.url}page.wasm`, /page\.wasm.*not a wasm file/);
  } finally {
    await server.close();
  }
  await assertNotLoaded(`${server.url}closed.wasm`, /closed\.wasm.*fetch failed/);
});

test("what is not this version's wasm is refused", async () => {
  await assertNotLoaded(wasm("filterlab").subarray(0, 50_000), /could not be loaded/);
  for (const other of [EMPTY_MODULE, new WebAssembly.Module(EMPTY_MODULE), wasm("starter")]) {
    await assertNotLoaded(other, /not the filterlab_bg\.wasm of this version/);
  }
  for (const nonsense of [new Uint8Array(0), {}, 7, true]) await assertNotLoaded(nonsense, /not a wasm file/);
});

test("a runtime without SIMD is told what it needs", async (t) => {
  t.mock.method(WebAssembly, "validate", () => false);
  await assertNotLoaded(undefined, /needs WebAssembly with SIMD.*Safari \d/);
});

test("after all these refusals, the right bytes load", async () => {
  await init(wasm("filterlab"));
  assert.equal(validate(NILE_MODEL).x, 1);
});
