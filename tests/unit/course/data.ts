import assert from "node:assert/strict";
import { known, mean, minus, near, rising, rms, streak, widest } from "./observe.ts";

const TUNNEL = { first: 62, last: 79 };
const refused = (run) => [...run.estimate.rejected[0].keys()].filter((row) => run.estimate.rejected[0][row]);
const ahead = (run) => Array.from(run.estimate.forecast.x[0]);
const doubtAhead = (run) => Array.from(run.estimate.forecast.variance[0], Math.sqrt);
const swingOf = (values) => Math.max(...values) - Math.min(...values);

/** The sum of the logarithms of the heights at which the readings meet their predicted bell curves. */
function logLikelihood(run) {
  const { x0, R } = run.model;
  return run.byHand.reduce((sum, { predicted }, row) => {
    const variance = predicted[0][0] + R[0][0];
    const miss = run.y()[row] - (run.byHand[row - 1]?.x[0] ?? x0[0]);
    return sum - (Math.log(2 * Math.PI * variance) + miss ** 2 / variance) / 2;
  }, 0);
}

export const DATA = {
  smoothing: [
    [/Almost nothing/, (before, after) => rising(0.95, after.sd()[60] / before.sd()[60], 1)],
    [
      /last row/,
      (_, after) => {
        const apart = minus(after.x(), after.other.x());
        near(apart.at(-1), 0);
        rising(0.05, Math.abs(apart[0]));
        rising(0.2, rms(apart));
      },
    ],
    [/moved to the right/, (_, after) => near(widest(minus(after.x().slice(20), after.other.x())), 0)],
  ],
  nile: [
    [
      /Before 1899/,
      (before, after) => {
        const [early, eve] = [1895, 1898].map((year) => before.times.indexOf(year));
        rising(after.x()[eve] + 50, after.x()[early]);
        rising(after.x()[eve] + 100, before.x()[eve]);
      },
    ],
    [/Fall/, (before, after) => rising(logLikelihood(after) + 50, logLikelihood(before))],
    [
      /run in streaks/,
      (before, after) => {
        rising(streak(before.surprises().slice(1)), 0.2, 0.4, streak(after.surprises().slice(1)));
        rising(mean(after.innovations().slice(28)), -50);
      },
    ],
  ],
  outliers: [
    [
      /Only some/,
      async (before, after) => {
        const clean = await before.vary({ "source.faults": null });
        rising(1.3 * clean.error(), after.error(), before.error());
        near(rms(minus(before.y(), before.truth())) ** 2, 6, 2);
      },
    ],
    [
      /Nearly all/,
      async (before, after) => {
        const clean = await before.vary({ "source.faults": null });
        assert.deepEqual(refused(before), []);
        assert.deepEqual(
          refused(after),
          [...clean.y().keys()].filter((row) => clean.y()[row] !== after.y()[row]),
        );
        rising(after.error(), 1.1 * clean.error());
      },
    ],
    [/Rise/, (before, after) => rising(1.3 * before.error(), after.error())],
    [
      /Refuse it/,
      (before, after) => {
        assert.deepEqual([refused(before), refused(after)[0]], [[], 150]);
        near(after.x().at(-1), before.x().at(-1), 0.01);
        assert.ok(after.warnings.includes("jump"));
      },
    ],
  ],
  timing: [
    [
      /In the tunnel/,
      (before, after) => {
        const shares = after
          .sd()
          .map((sd, row) => sd / before.sd()[row])
          .slice(1);
        rising(TUNNEL.first, 1 + shares.indexOf(Math.min(...shares)), TUNNEL.last + 1);
      },
    ],
    [
      /Nearly all the way/,
      (before, after) => {
        const exit = TUNNEL.last + 1;
        rising(17, before.data.sd[0][exit]);
        rising(0.75, (after.x()[exit] - before.x()[exit]) / 40, 1);
      },
    ],
    [
      /middle of the tunnel/,
      (_, after) => {
        const worst = after.times[after.sd().indexOf(Math.max(...after.sd()))];
        const [entry, exit] = [after.times[TUNNEL.first], after.times[TUNNEL.last]];
        near((worst - entry) / (exit - entry), 0.5, 0.2);
      },
    ],
  ],
  forecasts: [
    [
      /stay flat/,
      (before, after) => {
        near(swingOf(ahead(after)), 0);
        rising(ahead(after)[0], ahead(before)[0]);
      },
    ],
    [
      /Not even twice/,
      (before, after) => {
        rising(5 * after.sd().at(-1), before.sd().at(-1));
        rising(1, doubtAhead(before).at(-1) / doubtAhead(after).at(-1), 2);
      },
    ],
    [
      /levels off/,
      (_, after) => {
        rising(1, Math.abs(ahead(after)[0]));
        near(ahead(after).at(-1), 0, 0.1);
        near(doubtAhead(after).at(-1), Math.sqrt(1 / (1 - 0.9 ** 2)), 0.01);
      },
    ],
  ],
  seasons: [
    [/Settle down/, (before, after) => rising(3 * after.error(0, 12), before.error(0, 12))],
    [
      /less than half/,
      (before, after) => {
        const wave = (run) => swingOf(run.estimate.forecast.y[0]);
        rising(3 * wave(after), wave(before));
        const late = (run) => rms(known(run.innovations().slice(60)));
        rising(2 * late(before), late(after));
      },
    ],
    [/Fall/, (before, after) => rising(1.5 * after.error(1, 12), before.error(1, 12))],
  ],
};
