import type { Matrix, Model } from "../../api/index.ts";
import { getAt } from "../../scenario/paths.ts";

const NOISES = ["Q", "R", "Ru"] as const;
const OTHERS = ["F", "A", "H", "B", "G", "M", "x0", "P0"] as const;

/** A matrix of the model that can be fitted. The vector `x0` is one row. */
export interface Candidate {
  name: (typeof NOISES | typeof OTHERS)[number];
  matrix: Matrix;
  isNoise: boolean;
}

export type Extent = "fixed" | "diagonal" | "whole" | "entries";

/** How much of one matrix to fit. `entries` counts when `extent` names it. */
export interface Choice {
  extent: Extent;
  entries: readonly string[];
}

/** The model's matrices, less those that vary with time. */
export function candidatesOf(model: Model): Candidate[] {
  return [...NOISES, ...OTHERS].flatMap((name) => {
    const matrix = name === "x0" ? [getAt(model, name)] : getAt(model, name);
    if (typeof getAt(matrix, "0.0") !== "number") return [];
    return [{ name, matrix: matrix as Matrix, isNoise: NOISES.some((noise) => noise === name) }];
  });
}

/** The name of an entry, as `fit` takes it. Mirrored entries of a covariance have one name. */
export function entryName({ name, isNoise }: Candidate, row: number, column: number): string {
  if (name === "x0") return `x0[${column}]`;
  const isMirrored = (isNoise || name === "P0") && column < row;
  return isMirrored ? `${name}[${column}][${row}]` : `${name}[${row}][${column}]`;
}

export function extentsOf({ matrix }: Candidate): Extent[] {
  const columns = matrix[0]?.length;
  if (matrix.length === 1 && columns === 1) return ["fixed", "whole"];
  return matrix.length === columns
    ? ["fixed", "diagonal", "whole", "entries"]
    : ["fixed", "whole", "entries"];
}

/** What the user chose, if it still suits the matrix. By default, the variances of Q and R are fitted. */
export function choiceFor(candidate: Candidate, chosen?: Choice): Choice {
  const extents = extentsOf(candidate);
  if (chosen && extents.includes(chosen.extent)) return chosen;
  if (candidate.name !== "Q" && candidate.name !== "R") return { extent: "fixed", entries: [] };
  const isDiagonal = candidate.matrix.every((row, i) => row.every((entry, j) => i === j || entry === 0));
  return { extent: isDiagonal && extents.includes("diagonal") ? "diagonal" : "whole", entries: [] };
}

/** The names for `fit`'s `free`. */
export function freeNames(candidate: Candidate, { extent, entries }: Choice): string[] {
  const { name, matrix } = candidate;
  if (extent === "fixed") return [];
  if (extent === "whole") return [name];
  if (extent === "diagonal") return matrix.map((_, index) => entryName(candidate, index, index));
  const present = matrix.flatMap((values, row) =>
    values.map((_, column) => entryName(candidate, row, column)),
  );
  return entries.filter((entry) => present.includes(entry));
}
