/** Arithmetic on the small matrices of a description, to write one model in the terms of another. */
import type { Matrix } from "../api/index.ts";
import { padded } from "./reshape.ts";

export function identity(size: number): Matrix {
  return padded([], size, size, 1);
}

export function scaled(matrix: Matrix, factor: number): Matrix {
  return matrix.map((row) => row.map((entry) => entry * factor || 0));
}

export function sum(a: Matrix, b: Matrix): Matrix {
  return a.map((row, i) => row.map((entry, j) => entry + (b[i]?.[j] ?? 0)));
}

export function transposed(matrix: Matrix): Matrix {
  return (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j] ?? 0));
}

export function product(first: Matrix, ...others: Matrix[]): Matrix {
  return others.reduce((left, right) => {
    const columns = transposed(right);
    return left.map((row) =>
      columns.map((column) => row.reduce((total, entry, k) => total + entry * (column[k] ?? 0), 0)),
    );
  }, first);
}
