import { getAt } from "./paths.ts";

const isBranch = (value: unknown): value is object => typeof value === "object" && value !== null;

/**
 * The places in which two pieces of JSON differ, with the second's values; `null` stands for a field that is gone.
 * A list that changes its length, or has a gap, counts as one place.
 */
export function differences(from: unknown, to: unknown, path = ""): [path: string, value: unknown][] {
  if (from === to) return [];
  const lengthOf = (value: unknown): number => (Array.isArray(value) ? value.length : -1);
  if (!isBranch(from) || !isBranch(to) || lengthOf(from) !== lengthOf(to)) return [[path, to ?? null]];
  const keys = [...new Set([...Object.keys(from), ...Object.keys(to)])];
  const found = keys.flatMap((key) =>
    differences(getAt(from, key), getAt(to, key), path ? `${path}.${key}` : key),
  );
  return found.length > 0 && Array.isArray(to) && to.includes(null) ? [[path, to]] : found;
}
