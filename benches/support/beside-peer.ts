// Times `estimate` beside adskalman, once it is sure that the two agree.
import { estimate, type Series, simulate } from "../../web/src/api/index.ts";
import { type Peer, peerNumbers } from "./adskalman.ts";
import type { DenseModel } from "./models.ts";
import { figure, median, medianRatio, timeInTurns } from "./timing.ts";

export function expectSame(peer: string, theirs: ArrayLike<number>[], ours: Series): void {
  ours.forEach((channel, i) => {
    const t = channel.findIndex((value, t) => {
      const other = theirs[i]?.[t] as number;
      return !(Math.abs(value - other) <= 1e-7 * (1 + Math.abs(value)) || Object.is(value, other));
    });
    if (t >= 0)
      throw new Error(`${peer} disagrees in channel ${i}, row ${t}: ${theirs[i]?.[t]} and ${channel[t]}`);
  });
}

/** adskalman skips a whole row where any channel is missing, so the gaps are whole rows. */
export function record(model: DenseModel, steps: number, dropoutRate: number): Series {
  const { y } = simulate(model, { steps, seed: 1, faults: { dropoutRate } }).data;
  const complete = simulate(model, { steps, seed: 1 }).data.y;
  return complete.map((channel) => channel.map((value, t) => (Number.isNaN(y[0]?.[t]) ? Number.NaN : value)));
}

export function againstAdskalman(
  adskalman: Peer,
  base: DenseModel,
  steps: number,
  smooth: boolean,
  dropoutRate: number,
): Record<string, number> {
  const model = { ...base, lag: smooth ? ("all" as const) : 0 };
  const [y, numbers] = [record(base, steps, dropoutRate), peerNumbers(base)];
  const [ours, theirs] = [estimate(model, { y }), adskalman.estimate(base.x0.length, numbers, y, smooth)];
  expectSame("adskalman", theirs, [
    ...ours.x,
    ...ours.variance,
    ...ours.innovation,
    ...ours.innovationVariance,
  ]);
  const times = timeInTurns(
    {
      ours: () => estimate(model, { y }),
      theirs: () => adskalman.estimate(base.x0.length, numbers, y, smooth),
      oursReused: () => estimate(model, { y }, { reuse: ours }),
      theirsReused: () => adskalman.estimate(base.x0.length, numbers, y, smooth, theirs),
    },
    smooth ? 9 : 25,
  );
  return {
    "filterlab µs": figure((1000 * median(times.ours)) / steps),
    "adskalman µs": figure((1000 * median(times.theirs)) / steps),
    ratio: figure(medianRatio(times.theirs, times.ours)),
    "reused: filterlab µs": figure((1000 * median(times.oursReused)) / steps),
    "reused: ratio": figure(medianRatio(times.theirsReused, times.oursReused)),
  };
}
