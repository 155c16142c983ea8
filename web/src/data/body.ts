import { type GapTest, gapTest, isValue } from "./cells.ts";
import type { TextRow } from "./types.ts";

/** What the rows of data look like. */
export interface Body {
  width: number;
  /** Whether each column holds numbers or dates. */
  numeric: boolean[];
  /** Some rows that are surely data. */
  rows: TextRow[];
  /** False if nothing at all was measured. */
  valued: boolean;
  isGap: GapTest;
  /** Whether a dash stands for a gap, by the user's word or among the values. */
  dashIsGap: boolean;
}

/** The most frequent number, and the greatest of them in a tie. */
export function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

/** Judges by the later rows with values, since details of an export above the table have values too. */
export function describeBody(sample: readonly TextRow[], missing: readonly string[] = []): Body {
  const isGap = gapTest(missing);
  const hasValue = (row: TextRow): boolean => row.cells.some(isValue);
  const valued = sample.some(hasValue);
  const data = sample.filter(valued ? hasValue : (row) => row.cells.some((cell) => cell && isGap(cell)));
  const later = data.slice(Math.floor(data.length / 2));
  const widths = later.map((row) => row.cells.length);
  // Rows may leave out their empty cells; a header then vouches for the widest of them.
  const widest = Math.max(0, ...widths);
  const vouched = sample.some(
    (row) => row.cells.length === widest && row.line < (later[0]?.line ?? 0) && !hasValue(row),
  );
  const width = vouched ? widest : commonest(widths);
  const rows = later.filter((row) => row.cells.length === width);
  const numeric = Array.from({ length: width }, (_, column) => {
    const cells = rows.map((row) => row.cells[column] ?? "").filter((cell) => !isGap(cell));
    return cells.length === 0 ? !valued : 2 * cells.filter(isValue).length >= cells.length;
  });
  const below = sample.slice(Math.max(0, sample.findIndex(hasValue)));
  const dashIsGap = [missing, ...below.map((row) => row.cells)].some((cells) =>
    cells.some((cell) => /^[-–—]+$/.test(cell)),
  );
  return { width, numeric, rows, valued, isGap, dashIsGap };
}

/** The cells of a row that are filled in where the data have values. */
export function numericCells(row: TextRow, { numeric, isGap }: Body): string[] {
  return row.cells.filter((cell, column) => numeric[column] && !isGap(cell));
}

/** The number of columns, without those that separators at the ends of the lines leave empty. */
export function usedWidth({ rows }: Body): number {
  return Math.max(...rows.map((row) => row.cells.findLastIndex(Boolean) + 1));
}
