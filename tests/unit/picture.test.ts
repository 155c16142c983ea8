import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../web/src/api/index.ts";
import { StepReader } from "../../web/src/panels/step/numbers.ts";
import { captionOf } from "../../web/src/picture/captions.ts";
import { asShape, partnerOf, predictionAt, reachOf, sceneOf } from "../../web/src/picture/scene.ts";
import { PHASES } from "../../web/src/picture/terms.ts";
import { withWhatIf } from "../../web/src/picture/what-if.ts";
import { KEPT, positionStates, scoresOf, Tracker } from "../../web/src/pointer/tracker.ts";
import { diagonal } from "../../web/src/presets/build.ts";
import { loadPreset } from "../../web/src/presets/index.ts";
import { setAt } from "../../web/src/scenario/paths.ts";

await init();

const level = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[4]], x0: [10], P0: [[3]] };
const cart = {
  kind: "kalman",
  F: [
    [1, 1],
    [0, 1],
  ],
  H: [[1, 0]],
  Q: diagonal([0, 1]),
  R: [[5]],
  x0: [0, 1],
  P0: diagonal([1, 4]),
};

const stepOf = (model, ...y) =>
  new StepReader(model, { y: y.map((value) => Float64Array.of(value)) }).read(0);
const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, each) => (typeof each === "number" ? Number(each.toFixed(9)) : each)));
const said = (scene, phase) =>
  captionOf(scene, phase, ["position", "velocity"])
    .map(({ en }) => en)
    .join(" ");

test("whatever is dragged, the new bell curve is the product of the other two", () => {
  const whatIf = {
    predictionShift: [-3],
    predictionWidth: 1.5,
    measurementShift: [2],
    measurementWidth: 0.5,
  };
  const { predicted, readings, after, motion } = sceneOf(
    withWhatIf(stepOf({ ...level, H: [[2]] }, 24), whatIf),
    [0],
  );
  assert.deepEqual(rounded([predicted, asShape(readings[0])]), [
    { mean: [7], covariance: [[9]] },
    { mean: [13], covariance: [[0.25]] },
  ]);
  assert.equal(motion, undefined);
  const grid = Array.from({ length: 4000 }, (_, at) => at / 100 - 10);
  const product = grid.map((x) => Math.exp(-((x - 7) ** 2) / 18 - (x - 13) ** 2 / 0.5));
  const moment = (power) => grid.reduce((sum, x, at) => sum + x ** power * product[at], 0);
  const mean = moment(1) / moment(0);
  assert.deepEqual(
    rounded(after),
    rounded({ mean: [mean], covariance: [[moment(2) / moment(0) - mean ** 2]] }),
  );
});

test("the ellipse shears before it swells, and its tilt teaches the velocity", () => {
  const scene = sceneOf(stepOf(cart, 6), [0, 1]);
  // Halfway, position has gained half the velocity.
  const stages = [0, 0.325, 1].map((progress) => rounded(predictionAt(scene, progress).covariance));
  assert.deepEqual(stages, [
    diagonal([1, 4]),
    [
      [2, 2],
      [2, 4],
    ],
    [
      [5, 4],
      [4, 5],
    ],
  ]);
  // The gain is [5, 4] / 10, and the innovation 5.
  assert.deepEqual(rounded(scene.after.mean), [3.5, 3]);
  assert.match(said(scene, "predict"), /from 0 to 0\.8\./);
  assert.match(said(scene, "correct"), /velocity, which was not measured.*by 2, .* from 2\.24 to 1\.84/);
  assert.match(
    said(sceneOf(stepOf({ ...cart, F: diagonal([1, 1]) }, 6), [0, 1]), "correct"),
    /next to nothing about velocity/,
  );
  assert.deepEqual(
    [partnerOf(cart.F, 0), partnerOf(cart.F, 1), partnerOf(diagonal([1, 1]), 0)],
    [1, 0, undefined],
  );
});

test("a sensor is pictured only if it reads nothing but the pictured states", () => {
  const both = stepOf(
    {
      ...cart,
      H: [
        [1, 0],
        [1, 1],
        [0, 1],
      ],
      R: diagonal([1, 1, 1]),
    },
    Number.NaN,
    2,
    3,
  );
  const channels = (states) => sceneOf(both, states).readings.map(({ channel }) => channel);
  assert.deepEqual([[0], [1], [0, 1]].map(channels), [[], [2], [1, 2]]);
});

test("the words credit the strip only with what the strip did", () => {
  const twoSensors = { ...cart, H: diagonal([1, 1]), R: diagonal([5, 5]) };
  assert.doesNotMatch(said(sceneOf(stepOf(twoSensors, 6, 1), [0]), "correct"), /of the way/);
  const unrelated = { ...twoSensors, F: diagonal([1, 1]) };
  assert.match(said(sceneOf(stepOf(unrelated, 6, 1), [0]), "correct"), /16\.7% of the way/);
});

test("an angle is pictured on the prediction's turn", () => {
  const step = stepOf({ ...level, x0: [358], wrap: [360] }, 2);
  assert.equal(sceneOf(step, [0]).readings[0].value, 362);
  assert.deepEqual(rounded(sceneOf(withWhatIf(step, { measurementShift: [2] }), [0]).after.mean), [361]);
});

test("gaps, exact sensors and unknown starts have words and an axis", () => {
  const { x0: _, P0: __, ...unstarted } = level;
  const steps = [
    stepOf(level, Number.NaN),
    stepOf({ ...level, R: [[0]] }, 9),
    stepOf(unstarted, 9),
    stepOf({ ...level, P0: [[1e12]] }, 9),
  ];
  for (const step of steps) {
    const scene = sceneOf(withWhatIf(step, { predictionWidth: 2 }), [0]);
    const [low, high] = reachOf(scene, 0, 2);
    assert.ok(low <= 10 && high >= 10 && high - low < 100, `${low} to ${high}`);
    for (const phase of PHASES) assert.doesNotMatch(said(scene, phase), /NaN|–|\{/);
  }
});

const follow = (scenario, count, isHidden) => {
  const tracker = new Tracker(scenario, positionStates(scenario.model, 4, 2), isHidden);
  for (let tick = 0; tick < count; tick++) tracker.add([3 * tick, -tick]);
  return tracker.samples;
};

test("the pointer's tracker adds the noise that R says, beats it, and keeps only the last samples", async () => {
  const samples = follow(await loadPreset("pointer"), 2 * KEPT);
  assert.equal(samples.length, KEPT);
  const { sensor, filter, inside } = scoresOf(samples);
  assert.ok(Math.abs(sensor / Math.sqrt(2 * 400) - 1) < 0.1, String(sensor));
  assert.ok(filter < 0.6 * sensor && inside > 0.9, `${filter}, ${inside}`);
});

test("the tracker's ellipse grows in a tunnel, and a smoother's estimate lands on its own sample", async () => {
  const scenario = await loadPreset("pointer");
  const dark = follow(scenario, 60, ([across]) => across >= 150);
  assert.ok(dark[59].measured === undefined && dark[59].estimate.xx > 5 * dark[49].estimate.xx);
  const exact = setAt(setAt(scenario, "model.lag", 5), "model.R", diagonal([1e-6, 1e-6]));
  const late = follow(exact, 20);
  assert.equal(
    late.findLastIndex(({ estimate }) => estimate),
    14,
  );
  assert.ok(Math.abs(late[14].estimate.x - 42) < 0.01);
  assert.throws(() => positionStates(level, 1, 1), /two sensors/);
});
