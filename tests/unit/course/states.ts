import assert from "node:assert/strict";
import { estimate } from "../../../web/src/api/index.ts";
import { mean, minus, moves, near, rising, rms, widest } from "./observe.ts";

export const STATES = {
  covariance: [
    [
      /rising diagonal/,
      (_, after) => {
        const [[kitchen, both], [, hall]] = after.byHand[0].predicted;
        assert.deepEqual([kitchen, hall], [4, 4]);
        // The direction of the ellipse's long axis.
        near(Math.atan2(2 * both, kitchen - hall) / 2, Math.PI / 4);
      },
    ],
    [
      /Raise it/,
      (before, after) => {
        near(before.x(1)[0], 20);
        near(after.x(1)[0], 20 + (3.5 / (4 + 1)) * 3);
        rising(after.sd(1)[0], before.sd(1)[0]);
      },
    ],
    [
      /Lean over to the right/,
      (before, after) => {
        assert.deepEqual(before.byHand[0].predicted.flat(), [1, 0, 0, 1]);
        assert.deepEqual(after.byHand[0].predicted.flat(), [5, 2, 2, 1]);
      },
    ],
    [
      /shrinks, but not to zero/,
      async (before, after) => {
        const exact = await after.vary({ "model.R.0.0": 0 });
        rising(0.4, exact.sd(1)[0], after.sd(1)[0], before.sd(1)[0]);
      },
    ],
  ],
  motion: [
    [
      /Better, and no longer behind/,
      (before, after) => {
        rising(mean(before.errors()), -100);
        near(mean(after.errors()), 0, 3);
        rising(after.error(), 0.7 * rms(minus(after.y(), after.truth())));
      },
    ],
    [/halve/, (before, after) => near(mean(after.x(1).slice(20)) / mean(before.x(1).slice(20)), 0.5, 0.02)],
    [
      /^0\.25$/,
      async (before, after) => {
        near(rms(moves(after.truth(1))), 0.5, 0.06);
        const stiff = await before.vary({ "model.Q.0.0": 0.0025 });
        rising(1.2 * after.error(1), Math.min(before.error(1), stiff.error(1)));
      },
    ],
    [
      /Shoot past you/,
      (before, after) => {
        const stop = 400;
        const path = Array.from({ length: 200 }, (_, row) => Math.min(10 * row, stop));
        const overshoot = ({ model }) => {
          const [across] = estimate(model, { y: [path, path.map(() => 0)] }).x;
          near(across.at(-1), stop, 1);
          return Math.max(...across) - stop;
        };
        rising(0, overshoot(before), 0.5 * overshoot(after));
      },
    ],
    [
      /P and K/,
      (before, after) => {
        rising(1, rms(minus(after.y(), before.y())));
        const spreads = ({ byHand }) => byHand.map(({ P, gain }) => [P, gain]);
        assert.deepEqual(spreads(after), spreads(before));
      },
    ],
  ],
  observability: [
    [
      /only grow more slowly/,
      (before, after) => {
        rising(...after.sd());
        rising(1.8 * after.sd()[49], after.sd()[199], before.sd()[199]);
      },
    ],
    [/^No$/, (before, after) => rising(0.95 * before.sd(1).at(-1), after.sd(1).at(-1))],
    [
      /better and better/,
      (before, after) => {
        rising(...after.sd(1).reverse());
        rising(5 * after.sd(1).at(-1), before.sd(1).at(-1));
        near(after.errors(1).at(-1), 0, 0.5);
      },
    ],
  ],
  vector: [
    [
      /narrow, and stay as tall/,
      (before, after) => {
        rising(3 * after.sd(0).at(-1), before.sd(0).at(-1));
        near(widest(minus(after.sd(1), before.sd(1))), 0);
      },
    ],
    [
      /It falls/,
      (before, after) => {
        rising(3 * after.sd(2).at(-1), before.sd(2).at(-1));
        rising(after.error(2, 30), before.error(2, 30));
      },
    ],
    [
      /^No$/,
      (before, after) => {
        near(after.sd(8).at(-1), before.sd(8).at(-1), 0.01);
        rising(after.sd(0).at(-1), 0.2 * before.sd(0).at(-1));
      },
    ],
  ],
  fusion: [
    [
      /more than half/,
      async (before, after) => {
        const usualError = async (run) => rms((await run.again(5)).map((each) => each.error(0, 20)));
        rising(2 * after.error(0, 20), before.error(0, 20));
        rising(2 * (await usualError(after)), await usualError(before));
      },
    ],
    [/Better/, (before, after) => rising(2 * after.error(), before.error())],
    [
      /finds the bias/,
      (before, after) => {
        near(after.x(2).at(-1), 0.5, 0.05);
        rising(5 * after.error(), before.error());
      },
    ],
    [
      /Widen/,
      (before, after) => {
        rising(before.sd().at(-1), after.sd().at(-1));
        rising(before.held(), 0.9, after.held());
        // One thermometer alone settles at a variance of 0.2.
        near(after.sd().at(-1) ** 2, 0.2, 0.005);
      },
    ],
  ],
};
