// How the time of a step grows with the rows, the states and the lag, for every kind.

import { engineMemory } from "../web/src/api/engine.ts";
import {
  createEstimator,
  estimate,
  FilterlabError,
  init,
  type Model,
  simulate,
} from "../web/src/api/index.ts";
import { denseModel } from "./support/models.ts";
import { figure, medianTimes } from "./support/timing.ts";

await init();

/** A polynomial 1 + … of that degree whose other coefficients sum to less than 1 in size, so it is stable. */
function stable(degree: number): number[][][] {
  return Array.from({ length: degree + 1 }, (_, power) => [
    [power === 0 ? 1 : (0.9 * Math.cos(power * power)) / degree],
  ]);
}

const channel = { P: [[[1]], [[-0.5]]], B: [[[0]], [[1]], [[0.4]]], R: [[[1]], [[0.3]]] };

/** Each kind with `size` states, or a signal or autoregression of that order. */
const KINDS: Record<string, (size: number, lag: number) => Model> = {
  kalman: (size, lag) => ({ ...denseModel(size, 2), lag }),
  conditional(size, lag) {
    const model = denseModel(size, 2);
    return {
      ...model,
      kind: "conditional",
      B: model.x0.map((_, i) => [1 / (i + 1)]),
      M: [[1]],
      Ru: [[0.1]],
      lag,
    };
  },
  wiener(size, lag) {
    const { F, H, Q, R } = denseModel(size, 2);
    return { kind: "wiener", F, H, Q, R, lag };
  },
  deconvolution: (size, lag) => ({
    kind: "deconvolution",
    signal: { A: stable(size), C: [[[0]], [[1]]], Q: [[1]] },
    channel: { ...channel, Q: [[0.2]] },
    lag,
  }),
  "self-tuning": (order, lag) => ({ kind: "self-tuning", signal: { order }, channel, lag }),
  adaptive: (order, lag) => ({ kind: "adaptive", order, ...(lag === 0 ? {} : { lag }) }),
};

const LEARNING = ["self-tuning", "adaptive"];

/** Microseconds a step, set-up included, or why there is no figure. */
function timeStep(model: Model, steps: number, dropoutRate: number): number | string {
  try {
    const { data } = simulate(model, { steps, seed: 1, faults: { dropoutRate } });
    const start = performance.now();
    const reuse = estimate(model, data);
    const first = performance.now() - start;
    const time = first > 500 ? first : medianTimes({ run: () => estimate(model, data, { reuse }) }, 3).run;
    return figure((1000 * time) / steps);
  } catch (error) {
    if (error instanceof FilterlabError) return `(${error.code})`;
    throw error;
  }
}

function table(
  title: string,
  columns: number[],
  cell: (kind: string, column: number) => [size: number, lag: number, steps: number],
): void {
  const rows: Record<string, Record<number, number | string>> = {};
  for (const [kind, make] of Object.entries(KINDS)) {
    // Gaps keep the Kalman kinds' gains from freezing.
    for (const gaps of kind === "kalman" ? [0, 0.1] : [0]) {
      const times = columns.map((column) => {
        const [size, lag, steps] = cell(kind, column);
        return [column, timeStep(make(size, lag), steps, gaps)];
      });
      rows[gaps ? `${kind}, gaps` : kind] = Object.fromEntries(times);
    }
  }
  console.log(`\nµs a step ${title}`);
  console.table(rows);
}

// Streaming goes first, as wasm memory never shrinks.
const memory = engineMemory();
const growth = Object.entries(KINDS).map(([kind, make]) => {
  const model = make(2, kind === "adaptive" ? 0 : 10);
  const { y, v } = simulate(model, { steps: 2000, seed: 1 }).data;
  const stream = createEstimator(model);
  const feed = (steps: number): number => {
    for (let t = 0; t < steps; t++) {
      const row = (values: Float64Array): number => values[t % values.length] as number;
      stream.step({ y: y.map(row), v: v?.map(row) });
    }
    return memory.buffer.byteLength;
  };
  const [early, late] = [feed(5000), feed(100_000)];
  stream.free();
  return [kind, { bytes: late - early }];
});
console.log("\nGrowth of the wasm memory over 100,000 streamed steps");
console.table(Object.fromEntries(growth));

table("against the rows, at size 2", [1e4, 1e5, 1e6], (_, steps) => [2, 0, steps]);
const steps = (kind: string): number => (LEARNING.includes(kind) ? 1000 : 10_000);
table(
  "against the size, over 10,000 rows (learning kinds 1,000)",
  [2, 4, 8, 16, 32, 64, 100],
  (kind, size) => [size, 0, steps(kind)],
);
table("against the lag, at size 4, over 10,000 rows", [0, 10, 100, 1000, -10, -1000], (_, lag) => [
  4,
  lag,
  10_000,
]);
