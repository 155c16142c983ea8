import type { Matrix, Model, NonlinearModel } from "../api/index.ts";
import { getAt } from "./paths.ts";
import { padded } from "./reshape.ts";
import { isMatrix } from "./sizes.ts";

/** "x1 - 0.5*x2" */
function sumOf(coefficients: readonly number[], names: readonly string[]): string {
  const terms = coefficients.flatMap((value, index) => {
    const size = Math.abs(value);
    return value === 0 ? [] : [`${value < 0 ? "-" : "+"} ${size === 1 ? "" : `${size}*`}${names[index]}`];
  });
  return terms.join(" ").replace(/^\+ /, "").replace(/^- /, "-") || "0";
}

/** G Q Gᵀ, as the noise that is added to the states. */
function onStates(G: Matrix, Q: Matrix): Matrix {
  const between = (left: readonly number[], right: readonly number[]): number =>
    Q.reduce(
      (sum, row, i) => row.reduce((more, q, j) => more + (left[i] ?? 0) * q * (right[j] ?? 0), sum),
      0,
    );
  return G.map((left) => G.map((right) => between(left, right)));
}

/**
 * `fresh`, which has taken its noises and start from `old`, with formulas of the same sizes. Where `old` has
 * matrices, the formulas say the same as they do.
 */
export function withFormulasOf(old: Model, fresh: NonlinearModel): NonlinearModel {
  const [F, A, B, G, H] = ["F", "A", "B", "G", "H"].map((name) => {
    const value = getAt(old, name);
    return isMatrix(value) ? value : undefined;
  });
  const count = (F ?? A ?? fresh.x0).length;
  const states = Array.from({ length: count }, (_, index) => `x${index + 1}`);
  const inputs = B?.[0]?.map((_, index) => `u${index + 1}`) ?? [];
  const motion = (F ?? A ?? padded([], count, count, 1)).map((row, index) =>
    sumOf([...row, ...(B?.[index] ?? [])], [...states, ...inputs]),
  );
  const { next: _, ...rest } = fresh;
  const timeUnit = A && (getAt(old, "timeUnit") as NonlinearModel["timeUnit"]);
  return {
    ...rest,
    states,
    ...(inputs.length > 0 && { inputs }),
    ...(A ? { rates: motion } : { next: motion }),
    ...(timeUnit && { timeUnit }),
    measure: (H ?? padded([], fresh.R.length, count, 1)).map((row) => sumOf(row, states)),
    Q: padded(G && isMatrix(fresh.Q) ? onStates(G, fresh.Q) : fresh.Q, count, count, 1),
  };
}
