import assert from "node:assert/strict";
import { design, estimate } from "../../../web/src/api/index.ts";
import { mean, minus, moves, near, rising, rms, streak, widest } from "./observe.ts";

/** What is left of the wild reading in row 60 after one more step, as a share. */
async function poleOf(run) {
  const scar = minus(run.x(), (await run.vary({ edits: null })).x());
  return scar[61] / scar[60];
}

/** The share of a wave in the readings that reaches the estimate. */
function passed({ model }, cyclesAStep) {
  const wave = Array.from({ length: 2000 }, (_, row) => Math.cos(2 * Math.PI * cyclesAStep * row));
  return widest(Array.from(estimate(model, { y: [wave] }).x[0].slice(1000)));
}

const coefficientErrors = (run) => minus(Array.from(run.estimate.theta[0]), run.simulation.traces.theta[0]);
const lastNoise = (run) => run.estimate.sensorVariance[0].at(-1);

export const PAPERS = {
  "vector-paper": [
    [
      /not symmetric/,
      ({ model: { F, P0 }, byHand: [{ predicted }] }) => {
        const printed = (i, j) => F[i].reduce((sum, entry, k) => sum + entry * P0[k][k] * F[k][j], 0);
        assert.notEqual(printed(0, 2), printed(2, 0));
        assert.equal(predicted[0][2], predicted[2][0]);
      },
    ],
    [
      /^4, the sensor/,
      (_, after) => {
        near(after.x()[0], after.y()[0]);
        near(after.sd()[0] ** 2, 1 / (1 / 1e17 + 1 / 4));
      },
    ],
  ],
  conditional: [
    [
      /The Kalman filter/,
      (before, after) => {
        rising(2 * before.error(), before.other.error());
        rising(1.1 * after.other.error(), after.error());
      },
    ],
    [/The Kalman filter/, (_, after) => near(widest(minus(after.x(), after.other.x())), 0)],
    [
      /process noise is in the way/,
      async (_, after) => {
        const exact = await after.vary({ "model.R.0.0": 0 });
        // The level's change shows the input with the noise Q, and the meter shows it with Ru.
        near(exact.estimate.uVariance[0].at(-1), 1 / (1 / 0.01 + 1 / 0.25));
        near(after.estimate.uVariance[0].at(-1), 0.01, 0.002);
      },
    ],
  ],
  polynomials: [
    [
      /same place/,
      (before, after) => {
        rising(5 * after.gain(0), before.gain(0));
        near(after.gain(), before.gain());
      },
    ],
    [
      /Towards 0/,
      async (before, after) => {
        near(await poleOf(before), 0.8, 1e-6);
        rising(0, await poleOf(after), 0.4);
      },
    ],
    [
      /D/,
      (before, after) => {
        for (const { model } of [before, after]) {
          // The readings' differences have the variance Q + 2R, and the covariance −R with the next.
          const [Q, R] = [model.Q[0][0], model.R[0][0]];
          const d = design(model).D[1][0][0];
          near(d / (1 + d * d), -R / (Q + 2 * R));
          assert.deepEqual(design(model).A.flat(2), [1, -1]);
        }
        rising(rms(moves(after.x().slice(30))), rms(moves(before.x().slice(30))));
      },
    ],
    [
      /quick ones/,
      (before, after) => {
        near(passed(after, 0), passed(before, 0), 1e-6);
        rising(3 * passed(after, 0.5), passed(before, 0.5));
      },
    ],
  ],
  wiener: [
    [
      /^\$D\$$/,
      (before, after) => {
        assert.deepEqual(design(after.model).D, design(before.model).D);
        near(widest(minus(after.innovations(), before.innovations())), 0);
        rising(after.error(), before.error());
      },
    ],
    [
      /designed here/,
      async (run) => {
        const y = (await run.vary({ "source.steps": 200_000 })).y();
        const Ay = y.slice(1).map((value, row) => value - 0.65 * y[row]);
        const covariance = mean(Ay.slice(2).map((value, row) => value * Ay[row]));
        near(covariance, 0.087864 * 2.338164, 0.02);
        rising(covariance + 0.05, 0.125053 * 2.310222);
      },
    ],
    [
      /Not reliably/,
      async (before, after) => {
        rising(before.error(), before.other.error());
        const upsets = (await after.again(60)).filter((run) => run.other.error() < run.error());
        rising(3, upsets.length, 30);
      },
    ],
    [
      /prompt sensor/,
      async (before, after) => {
        near(after.sd()[60], (await before.vary({ "model.delay": 0 })).sd()[60], 1e-4);
        rising(1.3 * after.error(), before.error());
      },
    ],
  ],
  deconvolution: [
    [
      /calmer than the signal/,
      (before, after) => {
        rising(rms(moves(after.x())), 0.8 * rms(moves(after.truth())));
        rising(rms(moves(after.x())), rms(moves(before.x())));
      },
    ],
    [
      /then suddenly/,
      async (before, after) => {
        const atSix = await before.vary({ "model.lag": 6 });
        rising(0.9 * before.sd()[50], atSix.sd()[50]);
        rising(2 * after.sd()[50], atSix.sd()[50]);
        rising(1.5 * after.error(), atSix.error());
      },
    ],
    [/Flip its sign/, (before, after) => rising(streak(after.truth()), -0.8, 0.8, streak(before.truth()))],
    [
      /Hardly/,
      (before, after) => {
        for (const signal of [0, 1]) rising(1, (before.sd(signal)[40] / after.sd(signal)[40]) ** 2, 1.01);
        rising(rms(minus(after.x(), before.x()).slice(20)), 0.005 * widest(after.x()));
      },
    ],
  ],
  "self-tuning": [
    [
      /then close in/,
      (before, after) => {
        // The main plot has something to see: the signal stays within a few dozen of its errors.
        rising(widest(before.truth()), 30 * before.error(0, 150));
        const errors = coefficientErrors(after);
        rising(2 * rms(errors.slice(200)), rms(errors.slice(0, 20)));
        near(errors.at(-1), 0, 0.1);
      },
    ],
    [
      /very different/,
      async (before, after) => {
        const found = [before, after, ...(await after.again(4))].map(lastNoise);
        rising(0.25, Math.abs(found[0] - found[1]));
        rising(0.25, Math.max(...found.slice(2)) - Math.min(...found.slice(2)));
      },
    ],
    [
      /Widen/,
      (before, after) => {
        near(lastNoise(after), 1, 0.25);
        rising(1.2 * before.sd()[250], after.sd()[250]);
      },
    ],
  ],
  adaptive: [
    [
      /swings widely/,
      ({ model, y }) => {
        // After a hundred ordinary rows, the same twenty more, at their own size and at a hundredth of it.
        const doubtAfter = (size) => {
          const readings = y()
            .slice(0, 120)
            .map((value, row) => (row < 100 ? value : size * value));
          return estimate(model, { y: [readings] }).thetaVariance[1].at(-1);
        };
        rising(doubtAfter(1), doubtAfter(0.01));
      },
    ],
    [
      /worse than the raw sensor/,
      async (_, after) => {
        for (const run of [after, ...(await after.again(3))]) {
          assert.ok(!(run.error(0, 150) < rms(minus(run.y(), run.truth()))));
        }
      },
    ],
    [
      /coefficients/,
      (before, after) => {
        const late = (run) => rms(coefficientErrors(run).slice(150));
        rising(before.error(0, 150) / after.error(0, 150), 1.3, 3, late(before) / late(after));
      },
    ],
    [
      /Much better/,
      async (before, after) => {
        const late = (run) => rms(coefficientErrors(run).slice(250));
        rising(1.5 * late(after), late(before));
        rising(1.5 * mean((await after.again(4)).map(late)), mean((await before.again(4)).map(late)));
      },
    ],
  ],
};
