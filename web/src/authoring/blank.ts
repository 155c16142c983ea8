import { labWords } from "../locales/lab.ts";
import { diagonal } from "../presets/build.ts";
import type { Scenario } from "../scenario/schema.ts";

/** A quantity and its rate, with no story attached, and the panels in which to make it one's own. */
export function blankScenario(): Scenario {
  return {
    version: 1,
    title: labWords.newScenario,
    model: {
      kind: "kalman",
      F: [
        [1, 1],
        [0, 1],
      ],
      H: [[1, 0]],
      Q: diagonal([0.01, 0.01]),
      R: [[4]],
      x0: [0, 0],
      P0: diagonal([1, 0.1]),
    },
    source: { kind: "simulation", steps: 60, seed: 1 },
    view: { open: ["names", "model"] },
  };
}
