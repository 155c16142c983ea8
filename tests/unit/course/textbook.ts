// The five equations, written out plainly, so that no lesson rests on the code that it teaches.

const transposed = (a) => a[0].map((_, j) => a.map((row) => row[j]));
const times = (...factors) =>
  factors.reduce((a, b) =>
    a.map((row) => b[0].map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0))),
  );
const plus = (a, b, scale = 1) => a.map((row, i) => row.map((entry, j) => entry + scale * b[i][j]));

/** Gauss and Jordan's elimination. A covariance needs no pivoting. */
function inverse(a) {
  const rows = a.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (const i of a.keys()) {
    rows[i] = rows[i].map((entry) => entry / rows[i][i]);
    for (const k of a.keys()) if (k !== i) [rows[k]] = plus([rows[k]], [rows[i]], -rows[k][i]);
  }
  return rows.map((row) => row.slice(a.length));
}

/** Whether the plain equations describe this model, and survive its start. */
export function isPlain({ kind, B, gate, lag, P0 }) {
  return kind === "kalman" && !B && !gate && !lag && Array.isArray(P0) && P0[0][0] < 1e9;
}

/** For each row, the `predicted` covariance, the `gain`, and the corrected `x` and `P`. */
export function textbookFilter({ F, G, H, Q, R, x0, P0 }, y) {
  const added = G ? times(G, Q, transposed(G)) : Q;
  let [x, P] = [x0.map((value) => [value]), P0];
  return Array.from(y[0], (_, row) => {
    x = times(F, x);
    P = plus(times(F, P, transposed(F)), added);
    const predicted = P;
    const reading = y.map((channel) => [channel[row]]);
    if (reading.flat().every(Number.isNaN)) return { predicted, x: x.flat(), P };
    const gain = times(P, transposed(H), inverse(plus(times(H, P, transposed(H)), R)));
    x = plus(x, times(gain, plus(reading, times(H, x), -1)));
    P = plus(P, times(gain, H, P), -1);
    return { predicted, gain, x: x.flat(), P };
  });
}
