/** A run's numbers as the plots show them: without what the data do not fix, and with angles kept together. */
import type { Estimate } from "../../api/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { periodOf } from "../../scenario/fields.ts";
import type { Run } from "../../scenario/run.ts";
import { remembered } from "./remembered.ts";

const whereFinite = remembered((values, variance) =>
  variance.includes(Infinity)
    ? values.map((value, row) => (variance[row] === Infinity ? Number.NaN : value))
    : values,
);

/** A value whose variance is infinite says nothing, and would only stretch the axis. It becomes a gap. */
export function fixedPart(values?: Float64Array, variance?: Float64Array): Float64Array | undefined {
  return values && variance ? whereFinite(values, variance) : values;
}

export function drawnState(
  { x, variance }: Pick<Estimate, "x" | "variance">,
  state: number,
): Float64Array | undefined {
  return fixedPart(x[state], variance[state]);
}

export function drawnInnovations(estimate: Estimate, channel: number): Float64Array | undefined {
  return fixedPart(estimate.innovation[channel], estimate.innovationVariance[channel]);
}

/** The results for each pair of arrays. An estimate belongs to one model, and so to one period. */
const turned = remembered((): { angles?: Float64Array } => ({}));

/** Angles moved by whole turns to lie nearest an estimate, which runs on unwrapped. */
export function onTurnOf(
  estimate: Float64Array | undefined,
  angles: Float64Array,
  period?: number,
): Float64Array {
  if (!estimate || !period) return angles;
  const kept = turned(estimate, angles);
  kept.angles ??= angles.map(
    (angle, row) => angle + period * (Math.round(((estimate[row] as number) - angle) / period) || 0),
  );
  return kept.angles;
}

/** One channel of measurements. An angle that is drawn with its state is on that state's turn. */
export function drawnMeasurements(
  { scenario: { model }, data, estimate }: Run,
  channel: number,
): Float64Array | undefined {
  const [values, period] = [data.y[channel], periodOf(model, channel)];
  if (!values || !period) return values;
  const state = estimate.x.findIndex((_, each) => kindOf(model).measuresDirectly(model, channel, each));
  return onTurnOf(drawnState(estimate, state), values, period);
}

/** The true path of a state. No sensor of an angle can tell its whole turns, so those are no error. */
export function drawnTruth(
  { scenario: { model, lesson }, data, estimate, simulation }: Run,
  state: number,
): Float64Array | undefined {
  const truth = lesson?.hide?.includes("truth") ? undefined : simulation?.truth[state];
  const channel = data.y.findIndex((_, each) => kindOf(model).measuresDirectly(model, each, state));
  return truth && onTurnOf(drawnState(estimate, state), truth, periodOf(model, channel));
}

const whereFlagged = remembered((values, flags) =>
  flags.includes(1) ? values.map((value, row) => (flags[row] === 1 ? value : Number.NaN)) : undefined,
);

/** The measurements of one channel that the gate left out, among gaps. Undefined if there are none. */
export function drawnOutliers(
  run: Run,
  channel: number,
  values = drawnMeasurements(run, channel),
): Float64Array | undefined {
  const flags = run.estimate.rejected?.[channel];
  return values && flags && whereFlagged(values, flags);
}
