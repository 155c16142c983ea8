import { tableWords } from "../locales/table.ts";
import { looksLikeTime } from "./names.ts";
import { note } from "./refusal.ts";
import type { Column, Table } from "./types.ts";

/** Whether a column's values run on across every blank row with no room for it. */
function runsAcross({ values, gaps, fault }: Column, blanks: ReadonlySet<number>): boolean {
  if (fault?.code === "cell" || gaps !== blanks.size) return false;
  let [previous, plainStep, stepAcross] = [-1, Number.POSITIVE_INFINITY, 0];
  values.forEach((value, row) => {
    if (blanks.has(row)) return;
    const step = Math.abs(value - (values[previous] ?? value));
    if (previous >= 0 && previous === row - 1) plainStep = Math.min(plainStep, step);
    else stepAcross = Math.max(stepAcross, step);
    previous = row;
  });
  return Number.isFinite(plainStep) ? stepAcross < 1.5 * plainStep : stepAcross === 0;
}

function withoutRows(table: Table, rows: ReadonlySet<number>): Table {
  const kept = (_: unknown, row: number): boolean => !rows.has(row);
  const columns = table.columns.map((column) => ({
    ...column,
    values: column.values.filter(kept),
    ...(column.garbled && { garbled: column.garbled.filter(kept) }),
    gaps: Math.max(0, column.gaps - rows.size),
  }));
  return { ...table, columns, lines: table.lines.filter(kept), preview: table.preview.filter(kept) };
}

/**
 * A row with every cell empty is a gap, unless a time column shows that it only spaces out the
 * sheet. Either way the table says so.
 */
export function settleBlankRows(read: Table, blankRows: readonly number[]): Table {
  const times = read.columns.length > 1 ? read.columns.filter(looksLikeTime) : [];
  const cutShort =
    read.columns.length > 1 && times.length === 0 && (blankRows.at(-1) ?? 0) >= read.lines.length;
  const below = cutShort ? [note("blank-below", tableWords.blankBelow, {}, "blankRows")] : [];
  const table = { ...read, notes: [...read.notes, ...below] };
  const blanks = new Set(blankRows.filter((row) => row < table.lines.length));
  if (blanks.size === 0) return table;
  const values = { count: blanks.size, line: table.lines[blankRows[0] ?? 0] ?? 0 };
  const spacers = times.some((column) => runsAcross(column, blanks));
  const told = spacers
    ? note("blank-skipped", tableWords.blankSkipped, values, "blankRows")
    : note("blank-gaps", tableWords.blankGaps, values, "blankRows");
  return { ...(spacers ? withoutRows(table, blanks) : table), notes: [...table.notes, told] };
}
