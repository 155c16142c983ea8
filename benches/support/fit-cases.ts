// The rough starts from which `fit` is timed, under the names of their records in fit_peer.py.

import type { ModelWithLikelihood, StructuralModel } from "../../web/src/api/index.ts";

export type Case = [model: ModelWithLikelihood, free?: string[]];

type Entry = (i: number, j: number) => number | boolean;

const list = <Item>(length: number, item: (i: number) => Item): Item[] =>
  Array.from({ length }, (_, i) => item(i));
const matrix = (rows: number, columns: number, entry: Entry): number[][] =>
  list(rows, (i) => list(columns, (j) => Number(entry(i, j))));
const identity = (rows: number, columns = rows): number[][] => matrix(rows, columns, (i, j) => i === j);
const zeros = (rows: number, columns = rows): number[][] => matrix(rows, columns, () => 0);
const diagonalOf = (name: string, size: number): string[] => list(size, (i) => `${name}[${i}][${i}]`);
const polynomial = (...terms: number[]): number[][][] => terms.map((term) => [[term]]);

const one = { sd: 1 };
const parts = (own: Partial<StructuralModel>): Case => [{ kind: "structural", noise: one, ...own }];
const waves = (period: number, harmonics: number) => ({ period, harmonics, sd: 1 });
const level: Case = [{ kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[1]] }];

function arma(p: number, q: number, more: Partial<StructuralModel> = {}): Case {
  const arma = { ar: list(p, () => 0), ma: list(q, () => 0), sd: 1 };
  const free = [...list(p, (i) => `arma.ar[${i}]`), ...list(q, (i) => `arma.ma[${i}]`), "arma.sd"];
  return [{ kind: "structural", arma, noise: { sd: 0 }, ...more }, free];
}

/** A level, and seasonal effects that sum to noise over each period. */
function dummies(period: number): Case {
  const F = matrix(period, period, (i, j) => (i === 1 ? -Math.sign(j) : j === Math.max(i - 1, 0)));
  const H = matrix(1, period, (_, j) => j < 2);
  return [{ kind: "kalman", F, G: identity(period, 2), H, Q: identity(2), R: [[1]] }];
}

function factors(count: number, sensors: number): Case {
  const F = matrix(count, count, (i, j) => (i === j ? 0.5 : 0));
  const H = matrix(sensors, count, (i, j) => i >= j);
  return [
    { kind: "kalman", F, H, Q: identity(count), R: identity(sensors) },
    ["F", "H", ...diagonalOf("R", sensors)],
  ];
}

function vectorAr(size: number, order: number, inputs = 0): Case {
  const n = size * order;
  const F = matrix(n, n, (i, j) => i === j + size);
  const B = inputs > 0 ? zeros(n, inputs) : undefined;
  const free = [...list(size * n, (k) => `F[${Math.floor(k / n)}][${k % n}]`), "Q", ...(B ? ["B"] : [])];
  return [
    { kind: "kalman", F, B, G: identity(n, size), H: identity(size, n), Q: identity(size), R: zeros(size) },
    free,
  ];
}

const eleven = list(11, () => 0);

export const CASES: Record<string, Case> = {
  "level, 30 rows": level,
  "level, 100 rows": level,
  "level, 10,000 rows": level,
  "level, 10,000 rows with gaps": level,
  "trend with gaps": parts({ level: one, trend: one }),
  "trend and season": parts({ level: one, trend: one, seasons: [waves(12, 5)] }),
  "trend and 52 weeks": parts({ level: one, trend: one, seasons: [waves(52, 10)] }),
  "level, day and week": parts({ level: one, seasons: [waves(24, 8), waves(168, 5)] }),
  "12 dummies, as matrices": dummies(12),
  "52 dummies, as matrices": dummies(52),
  "level and AR(1)": parts({ level: one, wander: { damping: 0.5, sd: 1 } }),
  "level and cycle": parts({ level: one, cycle: { period: 10, damping: 0.8, sd: 1 } }),
  "level and two inputs": parts({ level: one, regression: [{}, {}] }),
  "AR(1)": arma(1, 0),
  "AR(1), 10,000 rows": arma(1, 0),
  "AR(8)": arma(8, 0),
  "AR at lags 1 and 12": [arma(12, 0)[0], ["arma.ar[0]", "arma.ar[11]", "arma.sd"]],
  "MA(3)": arma(0, 3),
  "ARMA(1, 1), 50 rows": arma(1, 1),
  "ARMA(1, 1)": arma(1, 1),
  "ARMA(1, 1), as matrices": [
    { kind: "kalman", F: matrix(2, 2, (i, j) => j > i), G: [[1], [0]], H: [[1, 0]], Q: [[1]], R: [[0]] },
    ["F[0][0]", "G[1][0]", "Q"],
  ],
  "ARMA(2, 1) with gaps": arma(2, 1),
  "ARMA(2, 2), 2,000 rows": arma(2, 2),
  "ARMA(4, 3)": arma(4, 3),
  "ARMA(1, 1) and two inputs": arma(1, 1, { regression: [{}, {}] }),
  "ARIMA(1, 1, 1), as matrices": [
    {
      kind: "kalman",
      F: matrix(3, 3, (i, j) => j === i + 1 || i + j === 0),
      G: [[0], [1], [0]],
      H: [[1, 1, 0]],
      Q: [[1]],
      R: [[0]],
    },
    ["F[1][1]", "G[2][0]", "Q"],
  ],
  "airline, as polynomials": [
    {
      kind: "deconvolution",
      signal: { A: polynomial(1, -1), C: polynomial(1, 0), Q: [[1]] },
      channel: {
        P: polynomial(1, ...eleven, -1),
        B: polynomial(1, ...eleven, 0),
        R: polynomial(1),
        Q: [[0]],
      },
    },
    ["signal.C", "channel.B[12]", "signal.Q"],
  ],
  "AR(1) in noise, as wiener": [
    { kind: "wiener", F: [[0.5]], H: [[1]], Q: [[1]], R: [[1]] },
    ["F", "Q", "R"],
  ],
  "AR(2) in noise, as polynomials": [
    {
      kind: "deconvolution",
      signal: { A: polynomial(1, -0.5, 0), C: polynomial(1), Q: [[1]] },
      channel: { P: polynomial(1), B: polynomial(1), R: polynomial(1), Q: [[1]] },
    },
    ["signal.A", "signal.Q", "channel.Q"],
  ],
  "one factor, three sensors": factors(1, 3),
  "two factors, eight sensors": factors(2, 8),
  "VAR(1) of two": vectorAr(2, 1),
  "VAR(1) of two, two inputs": vectorAr(2, 1, 2),
  "VAR(2) of three": vectorAr(3, 2),
  "track on two axes": [
    {
      kind: "kalman",
      F: matrix(4, 4, (i, j) => i === j || (i % 2 === 0 && j === i + 1)),
      G: matrix(4, 2, (i, j) => (i >> 1 === j ? (1 + (i % 2)) / 2 : 0)),
      H: matrix(2, 4, (i, j) => j === 2 * i),
      Q: identity(2),
      R: identity(2),
    },
  ],
};
