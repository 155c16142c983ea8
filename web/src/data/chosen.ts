import { FilterlabError } from "../api/error.ts";
import { tableWords } from "../locales/table.ts";
import type { Words } from "../locales/words.ts";
import { columnLabel, findColumn } from "./names.ts";
import { note, refusal } from "./refusal.ts";
import type { Column, Table } from "./types.ts";

export type Chosen = Column & { index: number; label: Words };

/** A column, or the refusal that was kept with it. */
export function usable(table: Table, index: number, path: string): Chosen {
  const column = table.columns[index] as Column;
  const { fault } = column;
  if (fault) throw new FilterlabError(fault.option ?? path, fault.code, fault.text);
  return { ...column, index, label: columnLabel(column, index) };
}

export function numberColumn(table: Table, name: string, path: string): Chosen {
  const index = findColumn(table.columns, name, path);
  const column = table.columns[index] as Column;
  if (column.kind === "date" || column.kind === "clock") {
    throw refusal(path, "column", tableWords.timesNotNumbers, { column: columnLabel(column, index) });
  }
  const chosen = usable(table, index, path);
  if (column.kind !== "empty") return chosen;
  return { ...chosen, notes: [note("empty-column", tableWords.emptyColumn, { column: chosen.label })] };
}

/** An input drives the state, so it can have no gap. In a garbled row it keeps its last value. */
export function inputColumn(table: Table, name: string): Chosen {
  const column = numberColumn(table, name, "input");
  const { garbled, label } = column;
  const line = table.lines[column.values.findIndex((value, row) => Number.isNaN(value) && !garbled?.[row])];
  if (line !== undefined) throw refusal("input", "cell", tableWords.inputGap, { line, column: label });
  if (!garbled) return column;
  let last = column.values.find((value) => !Number.isNaN(value)) ?? Number.NaN;
  const values = column.values.map((value) => {
    if (!Number.isNaN(value)) last = value;
    return last;
  });
  return {
    ...column,
    values,
    notes: [...column.notes, note("input-held", tableWords.inputHeld, { column: label })],
  };
}
