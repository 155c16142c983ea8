// Many series with one model: one call, beside a call for each, and beside simdkalman where Python has it.
import { spawnSync } from "node:child_process";
import { estimate, estimateMany, init, simulate } from "../web/src/api/index.ts";
import { expectSame } from "./support/beside-peer.ts";
import { type DenseModel, denseModel } from "./support/models.ts";
import { figure, medianTimes } from "./support/timing.ts";

const ALL_ROWS = 200_000;

function simdkalman(model: DenseModel, y: number[][]): { milliseconds: number; x: number[] } | undefined {
  const input = JSON.stringify({ model, y });
  const { status, stdout } = spawnSync("python3", ["benches/support/simdkalman_peer.py"], { input });
  return status === 0 ? JSON.parse(`${stdout}`) : undefined;
}

function compare(states: number, steps: number, gaps: "the same" | "their own"): object {
  const model = denseModel(states, 1);
  const draw = (seed: number, dropoutRate: number): Float64Array =>
    simulate(model, { steps, seed, faults: { dropoutRate } }).data.y[0] as Float64Array;
  const common = draw(0, 0.1).map((value) => 0 * value);
  const series = Array.from({ length: ALL_ROWS / steps }, (_, seed) =>
    gaps === "their own" ? draw(seed, 0.1) : draw(seed, 0).map((value, t) => value + (common[t] as number)),
  );
  const records = series.map((values) => ({ y: [values] }));
  const { together, apart } = medianTimes(
    { together: () => estimateMany(model, records), apart: () => records.map((it) => estimate(model, it)) },
    5,
  );
  const peer = simdkalman(
    model,
    series.map((values) => [...values]),
  );
  if (peer) expectSame("simdkalman", [peer.x], estimateMany(model, records).at(-1)?.x.slice(0, 1) ?? []);
  return {
    states,
    "series × rows": `${series.length} × ${steps}`,
    gaps,
    "µs a row": figure((1000 * together) / ALL_ROWS),
    "× a call each": figure(apart / together),
    "× simdkalman": peer ? figure(peer.milliseconds / together) : "not installed",
  };
}

await init();
console.table(
  [1, 4, 12].flatMap((states) =>
    [50, 1000].flatMap((steps) => [compare(states, steps, "the same"), compare(states, steps, "their own")]),
  ),
);
