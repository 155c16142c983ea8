import { estimate, type Matrix } from "../api/index.ts";
import { beliefAt, columnAt, isFixed, matrixAt, type StepNumbers } from "../panels/step/numbers.ts";
import { padded } from "../scenario/reshape.ts";
import type { Scenario } from "../scenario/schema.ts";

export type WhatIf = NonNullable<NonNullable<NonNullable<Scenario["view"]>["step"]>["whatIf"]>;

const scaled = (matrix: Matrix, width = 1): Matrix =>
  matrix.map((row) => row.map((entry) => entry * width ** 2));

/** The channels of the data that the rows of a step's H, y and R stand for. */
export function usedChannels({ y, missing, rejected }: StepNumbers): number[] {
  const all = [...Array(y.length + missing.length + rejected.length).keys()];
  return all.filter((channel) => !missing.includes(channel) && !rejected.includes(channel));
}

/** H x: what one sensor would read without its noise. */
export function expectedReading({ H, predicted }: StepNumbers, sensor: number): number {
  return (H[sensor] ?? []).reduce((sum, entry, state) => sum + entry * (predicted.x[state]?.[0] ?? 0), 0);
}

/** The step with its prediction and measurement dragged. The filter itself works out the correction again. */
export function withWhatIf(step: StepNumbers, whatIf?: WhatIf): StepNumbers {
  if (!whatIf || !isFixed(step.predicted)) return step;
  const { predictionShift, predictionWidth, measurementShift, measurementWidth } = whatIf;
  const x0 = step.predicted.x.map(([entry = 0], state) => entry + (predictionShift?.[state] ?? 0));
  const predicted = { x: x0.map((entry) => [entry]), P: scaled(step.predicted.P, predictionWidth) };
  const isPredictionDragged = predictionShift !== undefined || predictionWidth !== undefined;
  const dragged = {
    ...step,
    predicted,
    isPredictionDragged,
    sensed: step.sensed && { ...step.sensed, u: undefined },
  };
  if (step.y.length === 0) return { ...dragged, after: predicted };

  // Built from the innovation, so that an angle is on the prediction's turn.
  const y = usedChannels(step).map((channel, sensor) => [
    expectedReading(step, sensor) + (step.innovation[sensor]?.[0] ?? 0) + (measurementShift?.[channel] ?? 0),
  ]);
  const R = scaled(step.R, measurementWidth);
  // With F = I and Q = 0, a row's prediction is its start.
  const [F, Q] = [1, 0].map((entry) => padded([], x0.length, x0.length, entry)) as [Matrix, Matrix];
  const result = estimate(
    { kind: "kalman", F, Q, H: step.H, R, x0, P0: predicted.P },
    { y },
    { covariance: true, gain: true },
  );
  return {
    ...dragged,
    y,
    R,
    isWrapped: false,
    innovation: columnAt(result.innovation, 0),
    S: matrixAt(result.innovationCovariance, 0),
    K: matrixAt(result.gain, 0),
    after: beliefAt(result, 0),
  };
}
