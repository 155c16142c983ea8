// The page's table of its wasm modules, against what the crate has built into each.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { engineHas, loadedModule, MODULES } from "../../web/src/api/engine.ts";
import { estimate, simulate } from "../../web/src/api/index.ts";
import { initModule } from "../../web/src/api/init-module.ts";
import { kindOf } from "../../web/src/kinds/index.ts";

const MODELS = JSON.parse(readFileSync(new URL("../fixtures/kinds.json", import.meta.url), "utf8"));
const CALLS = {
  basic: ["estimate", "simulate"],
  structural: ["partsOf", "toMatrices"],
  polynomial: ["design", "frequencyResponse"],
  equations: ["viewFilter"],
};

for (const [name, groups] of Object.entries(MODULES).filter(([name]) => name !== "complete")) {
  test(`the module ${name} runs every model of its groups, and has their functions`, async () => {
    await initModule(name, new URL(`../../web/wasm/${name}_bg.wasm`, import.meta.url));
    assert.equal(loadedModule().name, name);
    for (const group of groups) {
      const models = MODELS.filter((model) => kindOf(model).group === group);
      assert.ok(models.length > 0, group);
      for (const model of models) {
        const { data } = simulate(model, { steps: 30, seed: 1 });
        assert.ok(Number.isFinite(estimate(model, data).x[0][29]), JSON.stringify(model));
      }
      for (const call of CALLS[group] ?? []) assert.ok(engineHas(call), call);
    }
    assert.ok(!engineHas("noSuchFunction"));
  });
}
