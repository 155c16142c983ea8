// Times, accuracies, outliers, angles and forecasts on their way through a scenario to the plots and the export.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { init, validate } from "../../web/src/api/index.ts";
import { csvChunks, runColumns } from "../../web/src/export/csv.ts";
import { drawnMeasurements, drawnOutliers, drawnState } from "../../web/src/lab/stage/drawn.ts";
import { stateBand } from "../../web/src/lab/stage/forecast.ts";
import { equationsOf } from "../../web/src/panels/step/equations.ts";
import { StepReader } from "../../web/src/panels/step/numbers.ts";
import { paintBand } from "../../web/src/plots/paint.ts";
import { paintTrace } from "../../web/src/plots/paint-trace.ts";
import { rowsWithin, zoomWithin } from "../../web/src/plots/ranges.ts";
import { loadPreset } from "../../web/src/presets/index.ts";
import { rideRecord } from "../../web/src/presets/ride-record.ts";
import { openJson, scenarioFileText } from "../../web/src/scenario/file.ts";
import { resized, withKind, withStart } from "../../web/src/scenario/reshape.ts";
import { runScenario } from "../../web/src/scenario/run.ts";
import { paletteFor } from "../../web/src/styles/palette.ts";

await init();

const WALK = { kind: "continuous", A: [[0]], H: [[1]], Q: [[2]], R: [[1]] };
const LEVEL = { kind: "kalman", F: [[1]], H: [[1]], Q: [[2]], R: [[1]] };
const MOVING = {
  ...LEVEL,
  F: [
    [1, 1],
    [0, 1],
  ],
  H: [[1, 0]],
  Q: [
    [0, 0],
    [0, 0],
  ],
};

const rounded = (values) => Array.from(values, (value) => Number(value.toPrecision(10)));
const onFile = (model, values, rest = {}) => ({
  version: 1,
  model,
  source: { kind: "file", name: "log.csv", columns: { y: ["level"], time: "when" }, values },
  ...rest,
});

test("a saved scenario keeps its times, their unit, its accuracies and its forecast", async () => {
  const values = {
    y: [[5, null]],
    sd: [[3, null]],
    time: { values: [0, 1500], dates: false, secondsPerUnit: 0.001 },
  };
  const scenario = onFile({ ...WALK, timeUnit: "second" }, values, { forecast: 1 });
  const work = await openJson(scenario);
  assert.deepEqual(JSON.parse(scenarioFileText(work)), scenario);
  const { estimate, plotTime } = runScenario(work.scenario, work.recording);
  assert.deepEqual(rounded([...estimate.variance[0], ...estimate.forecast.variance[0]]), [9, 12, 15]);
  assert.deepEqual([...plotTime.values], [0, 1500, 3000]);
});

test("each compared model counts the same dates in its own unit, and one with even steps warns", () => {
  const values = { y: [[5, null, null]], time: { values: [0, 3600, 4 * 3600], dates: true } };
  const compare = [
    { label: "minutes", model: { ...WALK, timeUnit: "minute" } },
    { label: "steps", model: LEVEL },
  ];
  const run = runScenario(onFile({ ...WALK, timeUnit: "hour" }, values, { compare }));
  assert.deepEqual(
    [run, ...run.compared].map(({ estimate }) => rounded(estimate.variance[0])[2]),
    [9, 481, 5],
  );
  assert.deepEqual(
    run.warnings.map(({ code }) => code),
    ["uneven-time"],
  );
});

test("a simulation in continuous time steps as its axis does, and follows a change of that step", () => {
  const scenario = {
    version: 1,
    model: { ...WALK, R: [[0]] },
    source: { kind: "simulation", steps: 3, seed: 1 },
  };
  const first = runScenario(scenario);
  const second = runScenario({ ...scenario, labels: { time: { name: "t", step: 4 } } }, undefined, first);
  const change = ({ simulation: { truth } }) => truth[0][2] - truth[0][1];
  assert.deepEqual(
    rounded([change(second) / change(first), second.estimate.innovationVariance[0][2]]),
    [2, 8],
  );
});

test("a forecast follows its control, on the labelled axis, and the export has its rows and dates", () => {
  const simulated = {
    version: 1,
    model: LEVEL,
    source: { kind: "simulation", steps: 2, seed: 1 },
    labels: { time: { name: "t", start: 10, step: 5 } },
  };
  const longer = runScenario({ ...simulated, forecast: 2 }, undefined, runScenario(simulated));
  assert.deepEqual([...longer.plotTime.values], [10, 15, 20, 25]);

  const time = { values: [Date.UTC(2023, 11, 1) / 1000, Date.UTC(2024, 0, 1) / 1000], dates: true };
  const run = runScenario(onFile({ ...LEVEL, Q: [[0]] }, { y: [[4, 4]], time }, { forecast: 2 }));
  const lines = [...csvChunks(runColumns(run))].join("").trim().split("\n");
  assert.match(lines[0], /^when,level,.*,forecast,level_forecast,level_forecast_variance$/);
  assert.match(lines[4], /^2024-03-01,,4,0\.(5|49999)\d*,,,1,4,1\.(5|49999)\d*$/);
  assert.equal(stateBand(run.estimate, 0).upper.length, 4);
});

test("a state that is not yet fixed is drawn as a gap in an endless band", () => {
  const { estimate } = runScenario(onFile(MOVING, { y: [[9e6, 9e6 + 3]] }));
  assert.deepEqual(rounded(drawnState(estimate, 1)), [Number.NaN, 3]);
  const { lower, upper } = stateBand(estimate, 1);
  assert.deepEqual([lower[0], upper[0]], [-Infinity, Infinity]);
});

test("angles are drawn on the turn of their estimate, and so is one that the gate left out", () => {
  const run = runScenario(onFile({ ...LEVEL, wrap: [360], gate: 4 }, { y: [[357, 359, 1, 90, 3]] }));
  assert.deepEqual([...drawnMeasurements(run, 0)], [357, 359, 361, 450, 363]);
  assert.deepEqual(
    [...drawnOutliers(run, 0)].map((value) => value || 0),
    [0, 0, 0, 450, 0],
  );
});

test("the start, the angles and the motion survive changes of start, size and kind", () => {
  const stated = withStart(MOVING, "stated");
  assert.deepEqual(
    [stated.x0, stated.P0],
    [
      [0, 0],
      [
        [1, 0],
        [0, 1],
      ],
    ],
  );
  assert.deepEqual(withStart(stated, "diffuse"), { ...MOVING, P0: "diffuse" });
  assert.deepEqual(withStart(stated, "automatic"), MOVING);
  const wider = resized({ ...MOVING, P0: "diffuse", wrap: [360], gate: 3 }, { outputs: 2 });
  assert.deepEqual([wider.wrap, validate(wider).y], [[360, null], 2]);
  const timed = withKind(wider, "continuous");
  assert.deepEqual(timed.A, [
    [0, 1],
    [0, 0],
  ]);
  assert.deepEqual(withKind(timed, "kalman"), wider);
});

test("the step panel shows an unfixed start, a row's own accuracy and an outlier, in blocks of any length", () => {
  const data = {
    y: [Float64Array.of(Number.NaN, Number.NaN, 1, 2, 3, 99, 5)],
    sd: [new Float64Array(7).fill(2)],
  };
  for (const model of [MOVING, { ...MOVING, gate: 4 }]) {
    const reader = new StepReader(model, data, 2);
    const at = (row) => reader.read(row) ?? at(row);
    // A line fitted to three points has the variance 5R/6 at its end.
    assert.deepEqual(
      rounded([at(4).after.x[0][0], at(4).after.P[0][0], at(4).R[0][0]]),
      rounded([3, 10 / 3, 4]),
    );
    assert.deepEqual(at(5).rejected, model.gate ? [0] : []);
    assert.match(equationsOf(at(0), 0).predict[1].tex, /∞/);
  }
});

test("rows that share a time stay in view, and a pause does not limit the zoom", () => {
  assert.deepEqual(rowsWithin([0, 1, 2, 2, 2, 2], [0, 2]), [0, 6]);
  assert.deepEqual(zoomWithin([0, 1, 2, 3, 4, 5, 6, 17_000], [1, 5]), [1, 5]);
});

test("neither crowded measurements nor a band are painted across a pause", () => {
  const x = [0, 1, 2, 3, 4, 5, 100, 101];
  const [lefts, shapes] = [[], []];
  const pixels = {
    setInk() {},
    block: (left, _top, right) => lefts.push(left, (left + right) / 2),
    dots: (points) => lefts.push(...points.filter((value, at) => at % 2 === 0 && value >= 0)),
  };
  const pen = {
    beginPath() {},
    fill() {},
    moveTo: (left) => shapes.push([left]),
    lineTo: (left) => shapes.at(-1).push(left),
  };
  const same = (value) => value;
  const surface = {
    pixels: () => pixels,
    draw: (shape) => shape(pen),
    palette: paletteFor(false),
    px: same,
    py: same,
  };
  paintTrace(surface, { x, y: x, rows: [0, 3, 4, 7], bucket: 4 }, { color: "measurement", mark: "points" });
  assert.deepEqual(lefts, [0, 2, 4, 5, 100, 101]);
  const edge = (y) => ({ x, y, rows: [...x.keys()] });
  paintBand(surface, edge(0), edge(1), "estimate");
  assert.deepEqual(
    shapes.map((corners) => [Math.min(...corners), Math.max(...corners)]),
    [
      [0, 5],
      [100, 101],
    ],
  );
});

test("the ride's filter rejects the bad fix alone, and its band holds the truth through the tunnel", async () => {
  const recording = rideRecord();
  const { estimate } = runScenario(await loadPreset("ride"), recording);
  let inside = 0;
  for (const [axis, truth] of recording.truth.entries()) {
    assert.deepEqual(
      [...truth.keys()].filter((row) => estimate.rejected[axis][row]),
      [112],
    );
    const { lower, upper } = stateBand(estimate, axis);
    inside += truth.filter((value, row) => lower[row] < value && value < upper[row]).length;
    assert.ok(estimate.variance[axis][79] > 20 * estimate.variance[axis][40]);
  }
  assert.ok(inside / 300 > 0.9, `${inside} of 300`);
});

test("the ride's data never change, since links depend on them", () => {
  const { y, sd, time } = rideRecord();
  const text = [...y, ...sd, time.values].join(";");
  assert.equal(createHash("sha256").update(text).digest("hex").slice(0, 16), "f3df6a5ceee531d3");
});
