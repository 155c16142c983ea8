// Time, accuracy, outliers, angles, forecasts and saved streams, through the package's own functions.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createEstimator, estimate, init, resumeEstimator } from "../../web/src/api/index.ts";
import { TIME_UNITS } from "../../web/src/kinds/common/time-units.ts";

await init();

const LEVEL = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[4]], x0: [0], P0: [[100]] };
const WALK = { kind: "continuous", A: [[0]], H: [[1]], Q: [[2]], R: [[1]] };

function assertClose(found, expected, tolerance = 1e-9) {
  assert.equal(found.length, expected.length);
  Array.from(found).forEach((value, at) => {
    const isNear = Math.abs(value - expected[at]) <= tolerance * (1 + Math.abs(value));
    assert.ok(Object.is(value, expected[at]) || isNear, `${value} is not ${expected[at]} at ${at}`);
  });
}

test("a sample's own R, or its sd, counts for that step alone", () => {
  for (const own of [{ R: [[900]] }, { sd: [30] }]) {
    const stream = createEstimator(LEVEL);
    assertClose(stream.step({ y: [10], ...own }).x, [(10 * 101) / 1001]);
    assertClose(stream.step([10]).innovationVariance, [(101 * 900) / 1001 + 1 + 4]);
    assert.deepEqual(stream.warnings, []);
  }
});

test("a key that nothing reads is named in a warning, and changes no number", () => {
  const stream = createEstimator(LEVEL);
  assertClose(stream.step({ y: [10], dt: 5 }).x, [(10 * 101) / 105]);
  assert.match(stream.warnings.join(), /\bdt\b/);
  const result = estimate(LEVEL, { y: [[10, 20]], lag: "all" });
  assertClose([result.x[0][0]], [(10 * 101) / 105]);
  assert.match(result.warnings.join(), /\blag\b/);
});

test("dates, as Date or as ISO text, count in seconds or in the model's unit", () => {
  const text = ["2024-02-28", "2024-02-29T12:00:00Z", "2024-03-01T02:00:00+02:00", "2024-03-02 00:00"];
  const dates = [0, 1.5, 2, 3].map((days) => new Date(Date.UTC(2024, 1, 28) + days * 86_400_000));
  const y = [[5, null, null, null]];
  for (const time of [text, dates]) {
    // Unmeasured, the variance is R + Q t.
    for (const [timeUnit, { seconds }] of [[undefined, { seconds: 1 }], ...Object.entries(TIME_UNITS)]) {
      const expected = [0, 1.5, 2, 3].map((days) => 1 + (2 * days * 86_400) / seconds);
      assertClose(estimate({ ...WALK, timeUnit }, { y, time }).variance[0], expected);
    }
    const stream = createEstimator({ ...WALK, timeUnit: "day" });
    assertClose(
      time.map((now, row) => stream.step({ y: [y[0][row]], time: now }).variance[0]),
      [1, 4, 5, 7],
    );
  }
  assert.throws(() => estimate(WALK, { y: [[1]], time: ["03/04/2024"] }), { path: "time" });
});

test("falling time is refused, and leaves a stream as it was", () => {
  const stream = createEstimator(WALK);
  stream.step({ y: [1], time: 10 });
  const before = stream.save();
  assert.throws(() => stream.step({ y: [50], time: 9 }), { path: "time" });
  assert.deepEqual(stream.save(), before);
  assertClose(stream.step({ y: [5], time: 11 }).x, [1 + (4 * 3) / 4]);
  assert.throws(() => estimate(WALK, { y: [[1, 2]], time: [10, 9] }), { path: "time" });
});

test("a kind with even steps keeps its result on uneven times, and warns", () => {
  const y = [[1, 2, 3]];
  const [even, uneven] = [
    [0, 1, 2],
    [0, 1, 9],
  ].map((time) => estimate(LEVEL, { y, time }));
  assert.deepEqual(uneven.x, estimate(LEVEL, { y }).x);
  assert.deepEqual([even.warnings, uneven.warningDetails.map(({ code }) => code)], [[], ["uneven-time"]]);
});

test("a forecast goes by steps or to dates, with the inputs to come, and leaves a stream as it was", () => {
  const model = { ...WALK, B: [[1]], timeUnit: "day" };
  const time = ["2024-01-01", "2024-01-03"];
  const data = { y: [[5, null]], u: [[0, 0]], time };
  const stream = createEstimator(model);
  time.forEach((now, row) => void stream.step({ y: [data.y[0][row]], u: [0], time: now }));
  const before = stream.save();
  const dates = ["2024-01-04", new Date("2024-01-13")];
  for (const forecast of [
    estimate(model, data, { forecast: dates, forecastInputs: [[1, 2]] }).forecast,
    stream.forecast(dates, [[1, 2]]),
  ]) {
    assertClose([...forecast.x[0], ...forecast.variance[0], ...forecast.yVariance[0]], [6, 24, 7, 25, 8, 26]);
    assert.deepEqual(forecast.warnings, []);
  }
  const held = stream.forecast(2);
  assertClose(held.variance[0], [9, 13]);
  assert.deepEqual(
    held.warningDetails.map(({ code }) => code),
    ["forecast-held"],
  );
  assert.deepEqual(stream.save(), before);
});

const sampleAt = ({ time, ...series }, row) => ({
  ...Object.fromEntries(
    Object.entries(series).map(([name, channels]) => [name, channels.map((values) => values[row])]),
  ),
  time: time?.[row],
});

for (const name of [
  "start-diffuse-smoother",
  "start-mixed",
  "start-stationary",
  "time-forecast",
  "time-gate-spikes",
  "time-spring-input",
  "time-track-smoother",
  "time-wrap-heading",
]) {
  const { model: written, data } = JSON.parse(
    readFileSync(new URL(`../reference/${name}.json`, import.meta.url), "utf8"),
  );
  const samples = data.y[0].map((_, row) => sampleAt(data, row));

  test(`${name}: a stream equals the record, and goes on bit for bit from JSON at any row`, () => {
    for (const lag of [0, 3, -2]) {
      const model = { ...written, lag };
      const record = estimate(model, data, { signal: true, forecast: 3 });
      const whole = createEstimator(model, { signal: true });
      let resumed = createEstimator(model, { signal: true });
      const rows = samples.flatMap((sample) => {
        const saved = JSON.stringify(resumed.save());
        resumed.free();
        resumed = resumeEstimator(JSON.parse(saved));
        const row = whole.step(sample);
        assert.deepEqual(resumed.step(sample), row);
        return row ?? [];
      });
      assert.deepEqual(resumed.forecast(3), whole.forecast(3));
      assertClose(whole.forecast(3).yVariance[0], record.forecast.yVariance[0]);
      assertClose([resumed.logLikelihood], [record.logLikelihood]);
      const last = whole.finish();
      assert.deepEqual(resumed.finish(), last);
      for (const trace of [
        "x",
        "variance",
        "signal",
        "signalVariance",
        ...(model.gate ? ["rejected"] : []),
      ]) {
        for (const [channel, values] of record[trace].entries())
          assertClose(
            [...rows, ...last].map((row) => row[trace][channel]),
            values,
          );
      }
    }
  });
}

test("a saved stream that is damaged, or from a later version, is refused", () => {
  const saved = createEstimator(LEVEL).save();
  for (const change of [
    { version: saved.version + 1 },
    { state: saved.state.slice(0, -9) },
    { format: "other" },
  ])
    assert.throws(() => resumeEstimator({ ...saved, ...change }), { name: "FilterlabError" });
});
