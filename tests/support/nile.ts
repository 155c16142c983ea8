import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./server.ts";

export const NILE_CSV = join(ROOT, "web/src/presets/nile.csv");

export const NILE_FLOW = [...readFileSync(NILE_CSV, "utf8").matchAll(/^\d{4},(\d+)/gm)].map(([, flow]) =>
  Number(flow),
);

export const NILE_MODEL = {
  kind: "kalman",
  F: [[1]],
  H: [[1]],
  Q: [[1469]],
  R: [[15099]],
  x0: [0],
  P0: [[1e7]],
};

export const NILE_SCENARIO = { version: 1, model: NILE_MODEL, source: { kind: "dataset", name: "nile" } };

/** Checks a filtered level against the scalar Kalman recursion, written out. */
export function assertFilteredNile(level: ArrayLike<number>, sensorVariance = 15099) {
  assert.equal(level.length, 100);
  let [x, variance] = [0, 1e7];
  for (const [row, flow] of NILE_FLOW.entries()) {
    const gain = (variance + 1469) / (variance + 1469 + sensorVariance);
    x += gain * (flow - x);
    variance = gain * sensorVariance;
    assert.ok(Math.abs(level[row] - x) < 1e-6, `row ${row}: ${level[row]} is not ${x}`);
  }
}
