// Numbers that carry their unit, as in "19.25C" or "1013 hPa".

import { type GapTest, isValue } from "./cells.ts";
import { parseNumeral } from "./numbers.ts";
import type { TextRow } from "./types.ts";

const LONGEST_QUANTITY = 60;
/** Between spaces, the comma after a value stays attached to it, and counts as part of the suffix. */
const QUANTITY =
  /^([+−-]?[\d.,' ]*\d\.?(?:[eE][+-]?\d+)?)\s*((?:[\p{L}°%‰℃℉]|\*(?=[CF]))[\p{L}\p{No}°%/·]*(?:\^?-?[123])?[,;]?|[,;])$/u;
/** A column's unit is judged by at least this many rows, where the file has them. */
const FEWEST_ROWS = 4;

export function splitQuantity(cell: string): { number: string; suffix: string } | undefined {
  const [, number, suffix] = (cell.length <= LONGEST_QUANTITY && QUANTITY.exec(cell)) || [];
  return number && suffix && parseNumeral(number) && !isValue(cell) ? { number, suffix } : undefined;
}

/** What follows the number in more than two thirds of the cells, or "" if nothing does. */
export function sharedSuffix(cells: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const cell of cells) {
    const suffix = splitQuantity(cell)?.suffix;
    if (suffix) counts.set(suffix, (counts.get(suffix) ?? 0) + 1);
  }
  return [...counts].find(([, count]) => 3 * count > 2 * cells.length)?.[0] ?? "";
}

/** Each column's suffix, judged by the later rows. The list is empty if no column has one. */
export function findSuffixes(sample: readonly TextRow[], isGap: GapTest): string[] {
  const data = sample.filter(({ cells }) => cells.some((cell) => isValue(cell) || splitQuantity(cell)));
  const later = data.slice(-Math.max(FEWEST_ROWS, Math.ceil(data.length / 2)));
  const columns: string[][] = [];
  for (const { cells } of later) {
    cells.forEach((cell, column) => {
      columns[column] ??= [];
      if (!isGap(cell)) columns[column].push(cell);
    });
  }
  // Text that only a few rows have, such as a remark's, is no column.
  const suffixes = columns.map((cells, column) =>
    2 * later.filter((row) => row.cells.length > column).length > later.length ? sharedSuffix(cells) : "",
  );
  return suffixes.some(Boolean) ? suffixes : [];
}

/** A cell with another unit than its column's stays as it is, and so is no number. */
export function withoutSuffix(cell: string, suffix: string | undefined, isGap: GapTest): string {
  if (!suffix || !cell.endsWith(suffix)) return cell;
  const bare = cell.slice(0, -suffix.length).trimEnd();
  return parseNumeral(bare) || isGap(bare) ? bare : cell;
}

export function withoutSuffixes(row: TextRow, suffixes: readonly string[], isGap: GapTest): TextRow {
  if (suffixes.length === 0) return row;
  return { ...row, cells: row.cells.map((cell, column) => withoutSuffix(cell, suffixes[column], isGap)) };
}

/** Sketches for Arduino write *C for want of a degree sign. */
export function unitOf(suffix: string): string {
  return suffix.replace(/[,;]$/, "").replace(/^\*/, "°");
}
