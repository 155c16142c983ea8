import type { Recording } from "../data/recording.ts";

const START = Date.UTC(2024, 4, 18, 9, 30) / 1000;
const ROWS = 150;
const SEED = 20_241_723;
/** The rows in which the receiver finds no satellite, and the one in which it reports a reflection. */
const TUNNEL = { from: 62, to: 80 };
const BAD_FIX = { row: 112, error: [70, -55] };
/** The variance that each velocity gains in a second, in m²/s³. */
export const RIDE_AGILITY = 0.15;

/** Whole-number arithmetic and sums alone, so that every browser draws the same ride. */
function randomSource(seed: number): { uniform: () => number; normal: () => number } {
  let state = seed;
  // Park and Miller's generator.
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  // Twelve uniform numbers add up to a variance of 1, and are close to normal.
  return { uniform, normal: () => Array.from({ length: 12 }, uniform).reduce((sum, each) => sum + each, -6) };
}

const toTenths = (value: number): number => Math.round(value * 10) / 10;

/** A made-up bicycle ride as a phone would log it: metres east and north, their accuracy, and uneven times. */
export function rideRecord(): Recording & { truth: Float64Array[] } {
  const { uniform, normal } = randomSource(SEED);
  const column = (): Float64Array => new Float64Array(ROWS).fill(Number.NaN);
  const [times, accuracy] = [column(), column()];
  const axes = [5, 2].map((velocity) => ({ position: 0, velocity, truth: column(), fixes: column() }));
  let elapsed = 0;
  for (let row = 0; row < ROWS; row++) {
    const interval = row === 0 ? 0 : toTenths(0.5 + 4 * uniform() * uniform());
    elapsed = toTenths(elapsed + interval);
    times[row] = START + elapsed;
    // The sky is half hidden near each end of the tunnel.
    const rowsAway = Math.max(TUNNEL.from - row, row + 1 - TUNNEL.to);
    const sd = toTenths(3 + 2 * uniform() + Math.max(0, 16 - 2 * rowsAway));
    axes.forEach((axis, index) => {
      // White noise in the acceleration, integrated exactly over the interval.
      const spread = Math.sqrt(RIDE_AGILITY * interval);
      const change = spread * normal();
      axis.position += interval * (axis.velocity + change / 2 + (spread * normal()) / Math.sqrt(12));
      axis.velocity += change;
      axis.truth[row] = axis.position;
      const error = sd * normal() + (row === BAD_FIX.row ? (BAD_FIX.error[index] ?? 0) : 0);
      if (rowsAway > 0) axis.fixes[row] = toTenths(axis.position + error);
    });
    if (rowsAway > 0) accuracy[row] = sd;
  }
  return {
    y: axes.map(({ fixes }) => fixes),
    sd: [accuracy, accuracy],
    time: { values: times, dates: true },
    truth: axes.map(({ truth }) => truth),
  };
}
