// `identify` through the package, on records that it did not simulate itself.
import assert from "node:assert/strict";
import { test } from "node:test";
import { estimate, fit, identify, init, partsOf, toMatrices } from "../../web/src/api/index.ts";
import { evidentColumns } from "../../web/src/data/evident-columns.ts";
import { readTable } from "../../web/src/table.ts";
import { judged, SIMULATED_FILES, simulatedFile } from "../support/simulated-files.ts";

await init();

for (const name of Object.keys(SIMULATED_FILES)) {
  test(`${name}: the error is near the best, the band is honest, and the outliers are found`, () => {
    const file = simulatedFile(name, 1);
    const { found, ratio, coverage } = judged(file);
    assert.ok(ratio <= 1.25 && coverage >= 0.85, `${ratio} times the best, and ${coverage} covered`);
    assert.deepEqual(found.findings[0].outliers, file.spikes ?? []);
    assert.deepEqual(found.warnings, []);
  });
}

test("dates show a year, and each runner-up is a model that can be run, fitted and written as matrices", () => {
  const { y } = simulatedFile("monthly sales", 2).data;
  const data = { y, time: y[0].map((_, month) => new Date(Date.UTC(2015, month))) };
  const { summary, findings } = identify(data, { names: ["sales"] });
  assert.match(summary.en, /^sales: .*a yearly pattern/);
  assert.match(summary.zh, /^sales：.*每年/);
  const [{ candidates, periods }] = findings;
  assert.deepEqual(periods, [12]);
  assert.ok(candidates.every(({ behind }, place) => behind >= (candidates[place - 1]?.behind ?? 0)));
  assert.ok(Math.abs(candidates.reduce((sum, { weight }) => sum + weight, 0) - 1) < 1e-12);
  for (const { model } of candidates) {
    const { parts, x, warnings } = estimate(model, data);
    assert.deepEqual(
      [parts.length, x.length, warnings],
      [partsOf(model).parts.length, partsOf(model).states.length, []],
    );
    assert.equal(toMatrices(model, data).model.F.length, x.length);
  }
  const { model } = candidates[0];
  assert.ok(fit(model, data).logLikelihood >= estimate(model, data).logLikelihood);
});

test("a period that the data do not show is named in a warning", () => {
  const { warningDetails, model } = identify(simulatedFile("a level", 1).data, { period: 12 });
  assert.deepEqual([warningDetails.map(({ code }) => code), model.seasons], [["unused-period"], undefined]);
});

test("a file's measurements, accuracies and time are told apart by their names", async () => {
  const columnsOf = async (header, chosen?) => {
    const rows = [1, 2, 3, 4].map((row) => header.replace(/[^,]+/g, String(row)));
    return evidentColumns(await readTable(new Blob([[header, ...rows].join("\n")])), chosen);
  };
  assert.deepEqual(await columnsOf("id,time,depth,temp"), { y: ["depth", "temp"], time: "time" });
  assert.deepEqual(await columnsOf("lat,lon,ele,acc"), { y: ["lat", "lon", "ele"], sd: ["acc", "acc", ""] });
  assert.deepEqual(await columnsOf("lat,lon,alt,horizontalAccuracy,verticalAccuracy"), {
    y: ["lat", "lon", "alt"],
    sd: ["horizontalAccuracy", "horizontalAccuracy", "verticalAccuracy"],
  });
  assert.deepEqual(await columnsOf("x,y,accuracy (m)"), {
    y: ["x", "y"],
    sd: ["accuracy (m)", "accuracy (m)"],
  });
  assert.deepEqual(await columnsOf("flux,flux_err,温度,温度误差"), {
    y: ["flux", "温度"],
    sd: ["flux_err", "温度误差"],
  });
  assert.deepEqual(await columnsOf("speed,acc,error"), { y: ["speed", "acc", "error"] });
  assert.deepEqual(await columnsOf("t,a,b,b_sd", { y: ["a"], time: null }), { y: ["a"] });
  assert.deepEqual(await columnsOf("t,a,sigma", { sd: [] }), { y: ["a"], time: "t" });
  assert.deepEqual(await columnsOf("days"), { y: ["days"] });
});
