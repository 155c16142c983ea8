import { callEngine } from "../../api/engine.ts";
import type { Matrix, Model } from "../../api/index.ts";
import type { Label } from "../../locales/words.ts";
import { fieldsOf } from "../../scenario/fields.ts";
import { getAt } from "../../scenario/paths.ts";

/** A part of a model that can be fitted, as the crate lists it. */
interface Part {
  /** As `free` takes it. */
  name: string;
  path: string;
  form: "number" | "vector" | "matrix" | "covariance" | "polynomial";
  /** The coefficients of a polynomial, and otherwise 1. */
  powers: number;
  rows: number;
  columns: number;
  isUsual: boolean;
}

export interface Candidate extends Part {
  meaning?: Label;
  /** It is offered at once, and not only on request. */
  isProminent: boolean;
  isDiagonal: boolean;
}

export type Extent = "fixed" | "diagonal" | "whole" | "entries";

/** How much of one part to fit. `entries` counts when `extent` names it. */
export interface Choice {
  extent: Extent;
  entries: readonly string[];
}

/** What can be fitted in a valid model, less the matrices that it leaves out. */
export function candidatesOf(model: Model): Candidate[] {
  const parts: Part[] = callEngine((engine) => engine.fitCandidates(model));
  return parts.flatMap((part) => {
    const path = part.path.replace(/\[(\d+)]/g, ".$1");
    const [value, field] = [getAt(model, path), fieldsOf(model).find((field) => field.path === path)];
    if (value === undefined && part.form !== "number") return [];
    const isNoise = field !== undefined && "covariance" in field && field.covariance === "noise";
    const isDiagonal =
      part.form === "covariance" &&
      (value as Matrix).every((row, i) => row.every((entry, j) => i === j || entry === 0));
    const isProminent = part.isUsual || isNoise || part.form === "number";
    return [{ ...part, meaning: field?.name, isProminent, isDiagonal }];
  });
}

/** The names of its entries, as they are laid out: a vector in one row, and a polynomial power by power. */
export function entryGrid({ name, form, powers, rows, columns }: Candidate): string[][] {
  const count = (length: number): number[] => Array.from({ length }, (_, index) => index);
  if (form === "vector") return [count(rows).map((row) => `${name}[${row}]`)];
  const entry = (power: number, row: number, column: number): string => {
    if (form === "polynomial") return `${name}[${power}][${row}][${column}]`;
    // Mirrored entries of a covariance have one name.
    return form === "covariance" && column < row
      ? `${name}[${column}][${row}]`
      : `${name}[${row}][${column}]`;
  };
  return count(rows).map((row) =>
    count(powers).flatMap((power) => count(columns).map((column) => entry(power, row, column))),
  );
}

export function extentsOf({ form, powers, rows, columns }: Candidate): Extent[] {
  if (powers * rows * columns === 1) return ["fixed", "whole"];
  return rows === columns && form !== "polynomial"
    ? ["fixed", "diagonal", "whole", "entries"]
    : ["fixed", "whole", "entries"];
}

/** What the user chose, if it still suits the part. By default, the kind's usual parts are fitted. */
export function choiceFor(candidate: Candidate, chosen?: Choice): Choice {
  const extents = extentsOf(candidate);
  if (chosen && extents.includes(chosen.extent)) return chosen;
  if (!candidate.isUsual) return { extent: "fixed", entries: [] };
  return { extent: candidate.isDiagonal && extents.includes("diagonal") ? "diagonal" : "whole", entries: [] };
}

/** The names for `fit`'s `free`. */
export function freeNames(candidate: Candidate, { extent, entries }: Choice): string[] {
  if (extent === "fixed") return [];
  if (extent === "whole") return [candidate.name];
  const grid = entryGrid(candidate);
  if (extent === "diagonal") return grid.flatMap((names, row) => names[row] ?? []);
  const present = new Set(grid.flat());
  return entries.filter((entry) => present.has(entry));
}
