// The time of a polynomial design, against a frame, and of a row of the designed filter.

import { design, estimate, init, simulate, type WienerModel } from "../web/src/api/index.ts";
import { denseModel } from "./support/models.ts";
import { figure, medianTimes } from "./support/timing.ts";

const FRAME_MS = 16;
const ROWS = 20_000;

await init();

/** A dense model whose noises are correlated in every way that the kind allows. */
function wiener(states: number, outputs: number, changes: Partial<WienerModel> = {}): WienerModel {
  const { F, H, Q, R } = denseModel(states, outputs);
  const S = Q.map((_, i) => R.map((_, j) => (i === j ? 0.01 : 0)));
  return { kind: "wiener", F, H, Q, R, Q1: Q.map((row) => row.map((q) => 0.2 * q)), S, S1: S, ...changes };
}

const cases: Record<string, WienerModel> = {
  "2 × 1": wiener(2, 1),
  "8 × 1": wiener(8, 1),
  "8 × 3": wiener(8, 3),
  "8 × 3, delay 2, lag 10": wiener(8, 3, { delay: 2, lag: 10 }),
  "8 × 3, delay 20": wiener(8, 3, { delay: 20 }),
  "8 × 3, delay 1000, uncorrelated": wiener(8, 3, { delay: 1000, S: undefined, S1: undefined }),
  "8 × 3, lag 1000": wiener(8, 3, { lag: 1000 }),
  "8 × 3, lag −1000": wiener(8, 3, { lag: -1000 }),
  "32 × 8": wiener(32, 8),
};

const table = Object.entries(cases).map(([name, model]) => {
  const { data } = simulate(model, { steps: ROWS, seed: 1 });
  const first = { y: data.y.map((channel) => channel.subarray(0, 1)) };
  const times = medianTimes(
    { design: () => design(model), start: () => estimate(model, first), run: () => estimate(model, data) },
    5,
  );
  const figures = {
    "design (ms)": figure(times.design),
    "÷ frame": figure(times.design / FRAME_MS),
    "row (µs)": figure(((times.run - times.start) * 1000) / ROWS),
  };
  return [name, figures];
});

console.log(`\nWiener designs, states × outputs (target: 8 × 3 within a frame of ${FRAME_MS} ms)`);
console.table(Object.fromEntries(table));
