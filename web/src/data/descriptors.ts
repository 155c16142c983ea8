// Rows that stand between the names and the data, and describe the columns.

import { isTimeName } from "./names.ts";
import type { TextRow } from "./types.ts";
import { isSensorUnit } from "./units.ts";

/** Nearly every cell of a row of formats fits the first pattern of a pair, and some cell the second. */
const FORMATS = [
  // RDB files, as the USGS writes them: 5s, 20d, 14n
  [/^\d*[sdnm]$/i, /\d/],
  // C's printf
  [/^%[-+\d.]*l?[a-z]\S*$/i, /%/],
  // Fortran: I4, F8.2
  [/^[aifedg]\d+(?:\.\d+)?$/i, /\./],
  [
    /^(?:float|double|real|u?int|integer|long|number|numeric|str|string|text|char|date|time|datetime|timestamp|bool|boolean)\d*$/i,
    /float|double|int|numeric/i,
  ],
] as const;
/** How a Campbell logger says that it reduced each interval to one value. */
const STATISTIC = /^(?:smp|avg|tot|min|max|std|wvc|tmx|tmn|smm|med|ets[zo])$/i;
/** What Campbell loggers and Rigol oscilloscopes write for the unit of a stamp or a count. */
const COUNTER_UNIT = /^(?:TS|RN|Sequence)$/;

function filledCells(row: TextRow, width: number): string[] {
  return row.cells.slice(0, width).filter(Boolean);
}

export function isFormatsRow(row: TextRow): boolean {
  const cells = row.cells.filter(Boolean);
  return FORMATS.some(
    ([all, some]) =>
      cells.filter((cell) => all.test(cell)).length >= 0.8 * cells.length &&
      cells.some((cell) => some.test(cell)),
  );
}

export function isCounterUnit(cell: string): boolean {
  return COUNTER_UNIT.test(cell);
}

function unitCount(cells: readonly string[]): number {
  return cells.filter((cell) => isSensorUnit(cell) || isCounterUnit(cell)).length;
}

function isStatisticsRow(cells: readonly string[]): boolean {
  return cells.length > 0 && cells.every((cell) => STATISTIC.test(cell));
}

/** Instruments have units of their own, so most cells suffice. */
export function isMostlyUnits(row: TextRow, width: number): boolean {
  const cells = filledCells(row, width);
  return !isFormatsRow(row) && (isCounterUnit(row.cells[0] ?? "") || 2 * unitCount(cells) > cells.length);
}

/** Whether a row only says more about the columns that the row above it names. */
export function describes(row: TextRow, above: TextRow, width: number): boolean {
  const [cells, names] = [filledCells(row, width), filledCells(above, width)];
  const [first = ""] = row.cells;
  if (above.line !== row.line - 1) return false;
  if (isCounterUnit(above.cells[0] ?? "") && isStatisticsRow(cells)) return true;
  if (2 * names.length <= width) return false;
  if (isFormatsRow(row)) return true;
  if (width < 2 || (isTimeName(first) && !(isSensorUnit(first) && isTimeName(above.cells[0] ?? ""))))
    return false;
  // Text that repeats from column to column heads a group, and the names are under it.
  const isDistinct = new Set(names).size === names.length;
  if (isDistinct && isMostlyUnits(row, width) && unitCount(cells) > unitCount(names)) return true;
  // A label such as a ticker or a station is the same above every column of values.
  const labels = row.cells.slice(1, width);
  const isLabel = labels.length > 1 && new Set(labels).size === 1;
  return (isLabel || /^ticker$/i.test(first)) && new Set(names).size > 2;
}
