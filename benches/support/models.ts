import type { KalmanModel, Matrix } from "../../web/src/api/index.ts";

/** Uniform numbers in (−1, 1), by Park and Miller's generator. */
function source(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 1_073_741_823.5 - 1;
  };
}

function matrix(rows: number, columns: number, entry: (i: number, j: number) => number): number[][] {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

function dot(a: readonly number[] = [], b: readonly number[] = []): number {
  return a.reduce((sum, value, i) => sum + value * (b[i] ?? 0), 0);
}

export type DenseModel = KalmanModel & Record<"F" | "H" | "Q" | "R", Matrix>;

/** A model with no zero in it. F is 0.97 times a random orthogonal matrix. */
export function denseModel(states: number, channels: number): DenseModel {
  const random = source(1000 * states + channels + 7919);
  const basis: number[][] = [];
  for (let row of matrix(states, states, random)) {
    for (const unit of basis) {
      const along = dot(row, unit);
      row = row.map((value, j) => value - along * (unit[j] ?? 0));
    }
    const length = Math.hypot(...row);
    basis.push(row.map((value) => value / length));
  }
  const covariance = (size: number, scale: number): Matrix => {
    const root = matrix(size, size, random);
    return matrix(size, size, (i, j) => scale * (dot(root[i], root[j]) / size + (i === j ? 0.5 : 0)));
  };
  return {
    kind: "kalman",
    F: basis.map((row) => row.map((value) => 0.97 * value)),
    H: matrix(channels, states, random),
    Q: covariance(states, 0.02),
    R: covariance(channels, 1),
    x0: Array(states).fill(0),
    P0: covariance(states, 1),
  };
}
