// What a student could read off the plots, measured from the plotted series by sums of its own.

import assert from "node:assert/strict";
import { changed } from "../../../web/src/lessons/steps.ts";
import { runOf } from "../lessons/measure.ts";
import { isPlain, textbookFilter } from "./textbook.ts";

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
export const minus = (a, b) => a.map((value, row) => value - b[row]);
export const moves = (values) => minus(values.slice(1), values);
export const known = (values) => values.filter((value) => !Number.isNaN(value));
export const widest = (values) => Math.max(...values.map(Math.abs));

/** Of each value with the next, about zero. */
export const streak = (values) =>
  mean(values.slice(1).map((value, row) => value * values[row])) / rms(values) ** 2;

export function near(actual, expected, tolerance = 1e-9) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** Asserts that the numbers rise, strictly. */
export function rising(...numbers) {
  assert.ok(
    moves(numbers).every((move) => move > 0),
    `${numbers.join(" < ")} is false`,
  );
}

function linesOf(estimate, truth) {
  const x = (state = 0) => Array.from(estimate.x[state]);
  const sd = (state = 0) => Array.from(estimate.variance[state], Math.sqrt);
  const errors = (state = 0) => minus(x(state), truth[state]);
  return {
    estimate,
    x,
    sd,
    errors,
    error: (state = 0, from = 0) => rms(errors(state).slice(from)),
    /** The share of the truth in the band. */
    held: (state = 0) =>
      mean(
        errors(state)
          .map(Math.abs)
          .map(inside(sd(state))),
      ),
    innovations: () => Array.from(estimate.innovation[0]),
    /** The innovations, in the standard deviations that the filter expected. */
    surprises: () =>
      known(
        Array.from(estimate.innovation[0], (e, row) => e / Math.sqrt(estimate.innovationVariance[0][row])),
      ),
  };
}

const inside = (deviations) => (error, row) => Number(error <= 1.96 * deviations[row]);

/** Runs a scenario as the page does. A plain Kalman filter must agree with the textbook's, whose rows are `byHand`. */
export async function observe(scenario) {
  const { estimate, compared, simulation, data, warnings, time } = await runOf(scenario);
  const byHand = isPlain(scenario.model) ? textbookFilter(scenario.model, data.y) : undefined;
  for (const [row, { x, P }] of byHand?.entries() ?? []) {
    for (const [state, value] of x.entries()) {
      near(estimate.x[state][row], value, 1e-6 * (1 + Math.abs(value)));
      near(estimate.variance[state][row], P[state][state], 1e-6 * (1 + P[state][state]));
    }
  }
  const vary = (changes) => observe(changed(scenario, changes));
  return {
    ...linesOf(estimate, simulation?.truth),
    model: scenario.model,
    byHand,
    data,
    times: time.values,
    simulation,
    warnings: warnings.map(({ code }) => code),
    y: (channel = 0) => Array.from(data.y[channel]),
    truth: (state = 0) => Array.from(simulation.truth[state]),
    gain: (row = -1) => byHand.at(row).gain[0][0],
    other: compared[0] && linesOf(compared[0].estimate, simulation?.truth),
    vary,
    /** The same scenario with other noise, for a claim that is not about one lucky run. */
    again: (count) =>
      Promise.all(Array.from({ length: count }, (_, seed) => vary({ "source.seed": 101 + seed }))),
  };
}
