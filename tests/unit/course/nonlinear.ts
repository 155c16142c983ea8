import { mean, near, rising, rms, widest } from "./observe.ts";

const usually = async (run, measure) => mean((await run.again(6)).map(measure));

export const NONLINEAR = {
  pendulum: [
    [
      /About as well/,
      (before, after) => {
        rising(10 * before.error(), before.other.error());
        near(after.other.error() / after.error(), 1, 0.2);
      },
    ],
    [
      /Better/,
      async (before, after) => {
        rising(2 * after.sd().at(-1), before.sd().at(-1));
        const lastError = async (run) => rms((await run.again(40)).map((each) => each.errors().at(-1)));
        rising(1.3 * (await lastError(after)), await lastError(before));
      },
    ],
    [
      /Above zero/,
      (before, after) => {
        near(widest(before.x()), 0, 0.001);
        // For a Gaussian angle of variance v, the mean cosine is exp(−v/2).
        near(mean(after.x()), 1 - Math.exp(-0.25 / 2), 0.01);
        rising(before.held(), 0.5, 0.9, after.held());
      },
    ],
  ],
  particles: [
    [
      /Close in on the boat/,
      (before, after) => {
        near(after.errors().at(-1), 0, 1);
        rising(5 * after.sd().at(-1), before.sd().at(-1));
        rising(widest(before.x()), 1.5, 3, Math.min(...after.truth()));
        near(before.sd().at(-1), before.truth().at(-1), 1);
      },
    ],
    [
      /Clearly better/,
      async (before, after) => {
        rising(1.3 * after.error(), before.error());
        rising(
          1.3 * (await usually(after, (run) => run.error())),
          await usually(before, (run) => run.error()),
        );
      },
    ],
    [
      /band that hides it/,
      (before, after) => {
        rising(1.5 * before.error(), after.error());
        rising(after.held(), 0.7, 0.9, before.held());
        rising(mean(after.sd()), mean(before.sd()));
      },
    ],
  ],
};
