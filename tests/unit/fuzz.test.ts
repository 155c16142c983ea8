import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../web/src/api/index.ts";
import { fuzz } from "../fuzz/harness.ts";
import { MODEL_TARGETS } from "../fuzz/models.ts";
import { PARSER_TARGETS } from "../fuzz/parsers.ts";

const RUNS = 200;

await init();

for (const [name, target] of Object.entries({ ...PARSER_TARGETS, ...MODEL_TARGETS })) {
  test(`a short fuzz run of ${name} finds no fault`, () => {
    const { accepted, faults } = fuzz(target, RUNS, 1);
    assert.deepEqual(faults, []);
    assert.ok(accepted > 0, "every case was refused, so little was tested");
  });
}
