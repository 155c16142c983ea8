import { FilterlabError } from "../../api/error.ts";
import { findColumn } from "../names.ts";
import type { TimeAxis } from "../recording.ts";
import { likelyTime, readTimes, timeIndices } from "../time-column.ts";
import { compactDates } from "../time-grid.ts";
import type { Table } from "../types.ts";
import type { Opening } from "./opening.ts";

/** In a few rows, a count of milliseconds such as 201005 looks like a date too, so the name must say that it is one. */
const DATE_NAME = /date|day|month|datum|ymd|日|月/i;

/** How to get one row's time from its cells. */
export interface TimeReader extends Omit<TimeAxis, "values"> {
  name: string;
  indices: number[];
  isClock: boolean;
  /** Takes the values of the columns `indices`. NaN if they make no time. */
  join(parts: readonly number[]): number;
}

/** A table of one row, twice. A year that stands still is seen to be only part of a date. */
function tableOfRow(table: Table, valueAt: (index: number) => number): Table {
  const columns = table.columns.map((column, index) => ({
    ...column,
    garbled: undefined,
    values: Float64Array.of(valueAt(index), valueAt(index)),
  }));
  return { ...table, columns, lines: new Uint32Array(2) };
}

/** Undefined if the rows go without times. */
export function timeReader({ table, columns, selection }: Opening): TimeReader | undefined {
  if (!selection.recording.time) return undefined;
  const taken = [...columns.y, ...(columns.input ?? []), ...(columns.sd ?? [])]
    .filter(Boolean)
    .map((name) => findColumn(table.columns, name, "y"));
  const chosen = columns.time === undefined ? [likelyTime(table, taken)] : timeIndices(table, columns.time);
  const known = (index: number): number =>
    table.columns[index]?.values.findLast(Number.isFinite) ?? Number.NaN;
  const first = readTimes(tableOfRow(table, known), chosen);
  const { indices, name } = first;
  const kind = table.columns[indices[0] ?? 0]?.kind;
  const looksCompact = indices.length === 1 && kind === "number" && first.axis.dates;
  const isCompact = looksCompact && DATE_NAME.test(name);
  const { axis, secondsPerUnit } =
    looksCompact && !isCompact
      ? readTimes(
          tableOfRow(table, () => 0),
          chosen,
        )
      : first;

  const join = (parts: readonly number[]): number => {
    if (parts.some(Number.isNaN)) return Number.NaN;
    if (isCompact) return compactDates(Float64Array.from(parts))?.[0] ?? Number.NaN;
    if (parts.length === 1) return parts[0] as number;
    const row = tableOfRow(table, (index) => parts[indices.indexOf(index)] ?? Number.NaN);
    return joinedTime(row, indices, chosen);
  };
  return { name, indices, dates: axis.dates, secondsPerUnit, isClock: kind === "clock" && !axis.dates, join };
}

function joinedTime(row: Table, indices: readonly number[], chosen: number[]): number {
  try {
    const times = readTimes(row, chosen);
    return times.indices.length === indices.length ? (times.axis.values[0] as number) : Number.NaN;
  } catch (error) {
    // Such as a thirteenth month.
    if (error instanceof FilterlabError) return Number.NaN;
    throw error;
  }
}
