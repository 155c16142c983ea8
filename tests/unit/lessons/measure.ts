import assert from "node:assert/strict";
import * as api from "../../../web/src/api/index.ts";
import { changed, startOf } from "../../../web/src/lessons/steps.ts";
import { loadDataset } from "../../../web/src/presets/index.ts";
import { getAt } from "../../../web/src/scenario/paths.ts";
import { dataFor, runScenario } from "../../../web/src/scenario/run.ts";

const runs = new Map();

/** Runs a scenario as the page does. */
export async function runOf(scenario) {
  const key = JSON.stringify(scenario);
  if (!runs.has(key)) {
    const { source } = scenario;
    runs.set(
      key,
      runScenario(scenario, source.kind === "dataset" ? await loadDataset(source.name) : undefined),
    );
  }
  return runs.get(key);
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const meanSquare = (values) => mean(values.map((value) => value * value));

/** The number that a claim is about, from the estimators. */
export async function measure(lesson, step, claim) {
  const start = await startOf(lesson, step);
  const run = await runOf(changed(claim.tried ? changed(start, step.try.set) : start, claim.set));
  const { model, estimate } =
    claim.compare === undefined
      ? { model: run.scenario.model, estimate: run.estimate }
      : run.compared[claim.compare];
  const data = dataFor(model, run.data);

  const rows = (series) => Array.from(series[claim.channel ?? 0]).slice(...(claim.rows ?? []));
  const trace = claim.path ?? "x";
  const errorsOf = (series) => {
    const truth = rows(trace === "x" ? run.simulation.truth : run.simulation.traces[trace]);
    return rows(series).map((value, row) => value - truth[row]);
  };
  const measured = (values) => values.filter((value) => !Number.isNaN(value));
  const everything = { covariance: true, gain: true, prediction: true };
  const stepwise = ["kalman", "conditional", "continuous"].includes(model.kind);

  const measures = {
    result: () => getAt({ ...estimate, ...(stepwise && api.estimate(model, data, everything)) }, claim.path),
    design: () => getAt(api.design(model), claim.path),
    fit: () => getAt(api.fit(model, data, { free: ["Q", "R"] }), claim.path),
    deviation: () => Math.sqrt(mean(rows(estimate.variance))),
    "forecast-deviation": () => Math.sqrt(mean(rows(estimate.forecast[claim.path ?? "variance"]))),
    error: () => Math.sqrt(meanSquare(errorsOf(estimate[trace]))),
    "error-variance": () => meanSquare(errorsOf(estimate[trace])),
    "sensor-error": () => Math.sqrt(meanSquare(measured(errorsOf(data.y)))),
    coverage: () => {
      const variance = rows(estimate.variance);
      return mean(
        errorsOf(estimate.x).map((error, row) => Number(error * error <= 1.96 ** 2 * variance[row])),
      );
    },
    movement: () => {
      const x = rows(estimate.x);
      return Math.sqrt(meanSquare(x.slice(1).map((value, row) => value - x[row])));
    },
    total: () => rows(estimate[trace]).reduce((sum, value) => sum + value, 0),
    correlation: () => {
      const variance = rows(estimate.innovationVariance);
      const scaled = measured(
        rows(estimate.innovation).map((value, row) => value / Math.sqrt(variance[row])),
      );
      return (
        scaled.slice(1).reduce((sum, value, row) => sum + value * scaled[row], 0) /
        scaled.length /
        meanSquare(scaled)
      );
    },
  };
  const value = measures[claim.measure]();
  assert.ok(Number.isFinite(value), `${claim.measure} ${claim.path ?? ""} gives ${value}`);
  return value;
}

/** Each claim must be the measured number, rounded to the digits shown. */
export async function assertClaimsHold(lesson) {
  const wrong = [];
  for (const [index, step] of lesson.steps.entries()) {
    for (const [name, claim] of Object.entries(step.claims ?? {})) {
      if (claim.measure === "quoted") continue;
      const value = (await measure(lesson, step, claim)) * (claim.value.endsWith("%") ? 100 : 1);
      const lastDigit = 10 ** -(claim.value.match(/\.(\d+)/)?.[1].length ?? 0);
      if (Math.abs(value - Number.parseFloat(claim.value)) <= (claim.within ?? lastDigit / 2) + 1e-12)
        continue;
      wrong.push(`Step ${index + 1} says that ${name} is ${claim.value}, but it is ${value}.`);
    }
  }
  assert.ok(wrong.length === 0, wrong.join("\n"));
}
