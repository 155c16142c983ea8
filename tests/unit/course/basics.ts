import assert from "node:assert/strict";
import { mean, minus, moves, near, rising, rms, streak, widest } from "./observe.ts";

const misses = (run) => minus(run.y(), run.truth());

export const BASICS = {
  welcome: [
    [
      /calmer, in a wider band/,
      (before, after) => {
        assert.deepEqual(after.y(), before.y());
        rising(2 * rms(moves(after.x().slice(10))), rms(moves(before.x().slice(10))));
        rising(1.5 * before.sd().at(-1), after.sd().at(-1));
      },
    ],
    [
      /in between/,
      async (before, after) => {
        const trusting = await before.vary({ "model.R.0.0": 0.01 });
        rising(1.5 * after.error(), Math.min(before.error(), trusting.error()));
        near(rms(misses(after)) ** 2, after.model.R[0][0], 0.2);
      },
    ],
    [
      /Part of the way/,
      (before, after) => {
        const scar = minus(after.x(), before.x());
        near(scar[60], 0.2 * 3, 0.001);
        rising(0, scar[80], scar[70], scar[60]);
      },
    ],
  ],
  averaging: [
    [
      /^16$/,
      (run) => {
        for (const n of [4, 8, 16, 64]) {
          near(run.x()[n - 1], mean(run.y().slice(0, n)));
          near(run.sd()[n - 1], 5 / Math.sqrt(n));
        }
      },
    ],
    [/^2 g$/, (before, after) => near(after.x()[4] - before.x()[4], 2)],
    [
      /left behind/,
      async (before, after) => {
        assert.deepEqual(after.sd(), before.sd());
        const runs = await after.again(20);
        const errorIn = (row) => rms(runs.map((run) => run.errors()[row]));
        rising(errorIn(9), errorIn(99));
        rising(after.held(), 0.5);
      },
    ],
  ],
  variance: [
    [/Half as wide/, (before, after) => near(rms(misses(after)) / rms(misses(before)), 0.5)],
    [
      /About 20/,
      (_, after) => {
        const beyond = (limit) => misses(after).filter((miss) => Math.abs(miss) > limit).length;
        near(beyond(10), 20, 6);
        near(beyond(5), 130, 20);
      },
    ],
    [
      /^10 g$/,
      async (_, after) => {
        const ends = (await after.again(200)).map((run) => run.truth().at(-1) - 200);
        near(rms(ends), 10, 1);
        near(after.sd().at(-1), 10);
        rising(0.9, mean(ends.map((end) => Number(Math.abs(end) < 19.6))));
      },
    ],
  ],
  combining: [
    [/Towards 24/, (_, after) => near(after.x()[0], (20 / 4 + 24 / 1) / (1 / 4 + 1 / 1))],
    [
      /A tenth/,
      async (_, after) => {
        near((after.x()[0] - 20) / (24 - 20), 0.1);
        near((await after.vary({ "model.P0.0.0": 36 })).gain(), 0.5);
      },
    ],
    [/A little more/, (_, after) => near(after.sd()[0] ** 2, 1 / (1 / 4 + 1 / 36))],
    [
      /Nothing/,
      (before, after) => {
        assert.deepEqual([before.y(), after.y()], [[24], [20]]);
        assert.deepEqual(after.sd(), before.sd());
      },
    ],
  ],
  scalar: [
    [
      /more closely/,
      (before, after) => {
        rising(1.5 * rms(minus(after.x(), after.y())), rms(minus(before.x(), before.y())));
      },
    ],
    [
      /Where it was/,
      (before, after) => {
        near(after.gain(), before.gain());
        near(after.sd().at(-1) / before.sd().at(-1), Math.sqrt(10), 1e-6);
      },
    ],
    [
      /now and then/,
      async (_, after) => {
        rising(0.9, after.held(), 1);
        near(mean((await after.again(10)).map((run) => run.held())), 0.95, 0.015);
      },
    ],
    [
      /More than usual/,
      (before, after) => {
        const afterGaps = after.byHand.filter(
          ({ gain }, row) => gain && row > 0 && !after.byHand[row - 1].gain,
        );
        rising(5, afterGaps.length);
        for (const { gain } of afterGaps) rising(before.gain(), gain[0][0]);
      },
    ],
  ],
  mistuning: [
    [
      /Widen/,
      (before, after) => {
        rising(2 * before.sd().at(-1), after.sd().at(-1));
        rising(after.error(), before.error());
        assert.deepEqual(after.x(), after.other.x());
      },
    ],
    [/Within a tenth/, (_, after) => rising(1, after.error() / after.other.error(), 1.1)],
    [/Zigzag/, (before, after) => rising(streak(after.surprises()), -0.3, 0.3, streak(before.surprises()))],
    [
      /Almost nothing/,
      (before, after) => {
        near(widest(minus(after.innovations(), before.innovations()).slice(20)), 0, 0.01);
        near(mean(before.errors()) - mean(after.errors()), 2, 0.01);
      },
    ],
    [
      /Their size/,
      (_, after) => {
        near(rms(after.surprises()) ** 2, 10, 1.5);
        near(streak(after.surprises()), 0, 0.1);
      },
    ],
  ],
};
