// Other ways of calling, at 4 states × 2 sensors with 10% gaps, in multiples of adskalman's filter step.
import { createEstimator, estimate, init } from "../web/src/api/index.ts";
import { loadAdskalman, peerNumbers } from "./support/adskalman.ts";
import { record } from "./support/beside-peer.ts";
import { denseModel } from "./support/models.ts";
import { figure, median, medianRatio, timeInTurns } from "./support/timing.ts";

const STEPS = 20_000;
const SHORT = 50;

await init();
const adskalman = loadAdskalman([
  [4, 2],
  [15, 3],
]);
const model = denseModel(4, 2);
const [y, numbers] = [record(model, STEPS, 0.1), peerNumbers(model)];
const samples = Array.from({ length: STEPS }, (_, t) => ({ y: y.map((channel) => channel[t] as number) }));
const listed = { ...model, F: samples.map(() => model.F), Q: samples.map(() => model.Q) };
const pieces = Array.from({ length: STEPS / SHORT }, (_, index) => ({
  y: y.map((channel) => channel.slice(index * SHORT, (index + 1) * SHORT)),
}));
const matrix = (rows: number, entry: (i: number, j: number) => boolean): number[][] =>
  Array.from({ length: rows }, (_, i) => [0, 1, 2, 3].map((j) => Number(entry(i, j))));
const velocity = {
  kind: "continuous",
  A: matrix(4, (i, j) => j === i + 2),
  Q: matrix(4, (i, j) => i === j && i >= 2),
  H: matrix(2, (i, j) => i === j),
  R: model.R,
} as const;
const time = Float64Array.from(samples, (_, t) => t + 0.4 * Math.sin(t * t));

const spare = estimate(model, { y: y.map((channel) => channel.slice(0, SHORT)) });
const channels = [spare.x, spare.variance, spare.innovation, spare.innovationVariance].flat();

const { peer, ...calls } = timeInTurns(
  {
    peer: () => adskalman.estimate(4, numbers, y, false),
    "one call for the whole record": () => estimate(model, { y }),
    "a stream's step": () => {
      const stream = createEstimator(model);
      for (const sample of samples) stream.step(sample);
      stream.free();
    },
    "F and Q as lists": () => estimate(listed, { y }),
    "continuous, every interval different": () => estimate(velocity, { y, time }),
    "a fixed lag of 10": () => estimate({ ...model, lag: 10 }, { y }),
    [`records of ${SHORT} rows, a call each`]: () => pieces.map((piece) => estimate(model, piece)),
    "the same with reuse": () => pieces.map((piece) => estimate(model, piece, { reuse: spare })),
    "only making their new arrays": () => pieces.map(() => channels.map((channel) => channel.slice())),
  },
  15,
);
const rows = Object.entries<number[]>(calls).map(([call, times]) => [
  call,
  {
    "µs a row": figure((1000 * median(times)) / STEPS),
    "adskalman's steps": figure(medianRatio(times, peer)),
  },
]);
console.table(Object.fromEntries(rows));
