// The public `estimate` call beside other libraries, on the same models and data.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { estimate, init, monteCarlo } from "../web/src/api/index.ts";
import { loadAdskalman, peerNumbers } from "./support/adskalman.ts";
import { againstAdskalman, expectSame, record } from "./support/beside-peer.ts";
import { type DenseModel, denseModel } from "./support/models.ts";
import { figure, median, medianRatio, medianTimes, timeInTurns } from "./support/timing.ts";

const STEPS = 100_000;
/** The slow peers get a shorter record. */
const SHORT = 3000;
const ROUNDS = 25;

await init();
const adskalman = loadAdskalman([
  [4, 2],
  [15, 3],
]);

/** Milliseconds for the short record, by peer. */
function slowPeers(model: DenseModel): Record<string, number> {
  const y = record(model, SHORT, 0);
  const firstState = estimate(model, { y }).x.slice(0, 1);
  const { KalmanFilter } = createRequire(import.meta.url)("kalman-filter");
  const filter = new KalmanFilter({
    observation: { dimension: y.length, stateProjection: model.H, covariance: model.R },
    dynamic: {
      dimension: model.x0.length,
      transition: model.F,
      covariance: model.Q,
      init: { mean: model.x0.map((value) => [value]), covariance: model.P0 },
    },
  });
  const rows = Array.from({ length: SHORT }, (_, t) => y.map((channel) => channel[t]));
  expectSame("kalman-filter", [filter.filterAll(rows).map((state: number[]) => state[0])], firstState);
  const times: Record<string, number> = medianTimes({ "kalman-filter": () => filter.filterAll(rows) }, 3);

  const input = JSON.stringify({ model, y: y.map((channel) => [...channel]) });
  const python = spawnSync("python3", ["benches/support/python_peers.py"], {
    input,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const results: Record<string, { milliseconds: number; x: number[] }> =
    python.status === 0 ? JSON.parse(`${python.stdout}`) : {};
  for (const [peer, { milliseconds, x }] of Object.entries(results)) {
    expectSame(peer, [x], firstState);
    times[peer] = milliseconds;
  }
  return times;
}

for (const [states, channels] of [
  [4, 2],
  [15, 3],
] as const) {
  const model = denseModel(states, channels);
  const table = {
    "filter, 10% gaps": againstAdskalman(adskalman, model, STEPS, false, 0.1),
    "filter, no gaps": againstAdskalman(adskalman, model, STEPS, false, 0),
    "smoother, 10% gaps": againstAdskalman(adskalman, model, STEPS, true, 0.1),
    "smoother, no gaps": againstAdskalman(adskalman, model, STEPS, true, 0),
  };
  console.log(`\n${states} states × ${channels} measurements: time a step, over ${STEPS} steps`);
  console.table(table);
  const rows = Object.entries(slowPeers(model)).map(([peer, milliseconds]) => {
    const step = (1000 * milliseconds) / SHORT;
    const ratio = (work: keyof typeof table): number =>
      figure(step / (table[work]["filterlab µs"] as number));
    return [
      peer,
      {
        µs: figure(step),
        "ratio to ours with gaps": ratio("filter, 10% gaps"),
        "to ours with none": ratio("filter, no gaps"),
      },
    ];
  });
  console.table(Object.fromEntries(rows));
}

const [runs, steps, model] = [1000, 500, denseModel(4, 2)];
const [y, numbers] = [record(model, steps, 0), peerNumbers(model)];
const { ours, theirs } = timeInTurns(
  {
    ours: () => monteCarlo(model, { runs, steps, seed: 1 }),
    theirs: () => adskalman.filterOnly(numbers, y, runs),
  },
  ROUNDS,
);
console.log(`\n${runs} runs of ${steps} steps at 4 × 2, on one thread`);
console.table({
  "filterlab: noise, filter and statistics": {
    ms: figure(median(ours)),
    "share of adskalman's": figure(medianRatio(ours, theirs)),
  },
  "adskalman: the filter alone": { ms: figure(median(theirs)), "share of adskalman's": 1 },
});
