import type { Matrix, SelfTuningModel, SelfTuningTruth } from "../../web/src/api/index.ts";

const square = (a: number, b: number, c: number, d: number): Matrix => [
  [a, b],
  [c, d],
];
const [ZERO, ONE] = [square(0, 0, 0, 0), square(1, 0, 0, 1)];

type WithTruth = SelfTuningModel & { truth: SelfTuningTruth };

function example(pole: number): WithTruth {
  return {
    kind: "self-tuning",
    signal: { order: 1 },
    channel: {
      P: [ONE, ZERO, square(0.8, 0, 0, 1)],
      B: [ZERO, ONE, ONE],
      R: [ONE, ZERO, square(0.5, 0, 0, 0.5)],
    },
    lag: 2,
    truth: {
      signal: { A: [ONE, square(-pole, 0, 1, -0.5)], C: [ZERO, square(1, 0.8, 0.1, 0.5)], Q: ONE },
      channel: { Q: square(0.25, 0, 0, 0.25) },
    },
  };
}

/** Two-channel models that both methods of `self-tuning` accept. */
export const CHANNELS = {
  "the paper's example": example(1.02),
  "the same, with its pole at 0.9": example(0.9),
  "a rotating signal, crossed echoes": {
    kind: "self-tuning",
    signal: { order: 1 },
    channel: {
      P: [ONE, square(-0.4, 0.1, 0, 0.3)],
      B: [ZERO, square(1, 0.4, -0.3, 1), square(1.5, 0, 0.5, -1.2)],
      R: [ONE, square(0.4, 0, 0.1, 0.5)],
    },
    lag: 3,
    truth: {
      signal: { A: [ONE, square(-0.7, 0.5, -0.5, -0.7)], C: [ZERO, ONE], Q: square(1, 0.3, 0.3, 0.5) },
      channel: { Q: square(0.5, -0.1, -0.1, 1) },
    },
  },
  "a signal of order 2": {
    kind: "self-tuning",
    signal: { order: 2 },
    channel: { P: [ONE], B: [ZERO, ONE, square(0.6, 0.3, 0, 0.8)], R: [ONE, square(-0.5, 0, 0, -0.4)] },
    lag: 2,
    truth: {
      signal: {
        A: [ONE, square(-1.2, 0.1, 0.2, -0.6), square(0.6, 0, 0, 0.3)],
        C: [ZERO, ONE, square(0.4, 0.2, 0, -0.3)],
        Q: ONE,
      },
      channel: { Q: square(0.4, 0, 0, 0.3) },
    },
  },
} satisfies Record<string, WithTruth>;
