import { FilterlabError } from "../api/error.ts";
import { tableWords } from "../locales/table.ts";
import type { Words } from "../locales/words.ts";
import { DAY } from "./dates.ts";
import { LIMITS } from "./limits.ts";
import { columnLabel, findColumn, looksLikeTime } from "./names.ts";
import type { Recording, TimeAxis } from "./recording.ts";
import { note, refusal } from "./refusal.ts";
import { compactDates, findGrid, type Grid } from "./time-grid.ts";
import type { Column, Note, Table, TimeOptions } from "./types.ts";

/** Columns by name, or by number from 1. */
export interface Columns {
  y: readonly string[];
  input?: readonly string[];
  time?: string;
}

export interface Selection {
  recording: Recording;
  /** The line of the file that each row comes from; 0 for a row that was filled in. */
  lines: Uint32Array;
  /** About the chosen columns and their times. */
  notes: Note[];
  /** The name of the time column in the file. */
  timeName?: string;
  /** Whether the times rise from each row to the next. */
  ascending: boolean;
}

type Chosen = Column & { index: number; label: Words };

function usable(table: Table, index: number, path: string): Chosen {
  const column = table.columns[index] as Column;
  const { fault } = column;
  if (fault) throw new FilterlabError(fault.option ?? path, fault.code, fault.text);
  return { ...column, index, label: columnLabel(column, index) };
}

function numbers(table: Table, name: string, path: string): Chosen {
  const index = findColumn(table.columns, name, path);
  const column = table.columns[index] as Column;
  if (column.kind === "date" || column.kind === "clock") {
    throw refusal(path, "column", tableWords.timesNotNumbers, { column: columnLabel(column, index) });
  }
  const chosen = usable(table, index, path);
  if (column.kind !== "empty") return chosen;
  return { ...chosen, notes: [note("empty-column", tableWords.emptyColumn, { column: chosen.label })] };
}

/** An input drives the state, so it can have no gap. */
function inputs(table: Table, name: string): Chosen {
  const column = numbers(table, name, "input");
  const line = table.lines[column.values.findIndex(Number.isNaN)];
  if (line === undefined) return column;
  throw refusal("input", "cell", tableWords.inputGap, { line, column: column.label });
}

/** A column's times. Dates take their time of day from a column next to them. */
function timesOf(table: Table, { index, kind, values }: Chosen): TimeAxis {
  const [day, clock] = kind === "clock" ? [index - 1, index] : [index, index + 1];
  const [days, clocks] = [table.columns[day], table.columns[clock]];
  if (days?.kind === "date" && clocks?.kind === "clock" && days.values.every((time) => !(time % DAY))) {
    const seconds = usable(table, clock, "time").values;
    return {
      values: usable(table, day, "time").values.map((time, row) => time + (seconds[row] ?? 0)),
      dates: true,
    };
  }
  const compact = kind === "number" ? compactDates(values) : undefined;
  return { values: compact ?? values, dates: kind === "date" || compact !== undefined };
}

function describeGrid(grid: Grid, lines: Uint32Array, column: Words): Note[] {
  const regular = !grid.repeated && !grid.descending && !grid.uneven;
  const flaws = [
    ["descending", tableWords.descending, "sort"],
    ["repeated", tableWords.repeated, undefined],
    ["uneven", tableWords.uneven, undefined],
    ["missing", tableWords.missingRows, regular ? "fillGaps" : undefined],
  ] as const;
  return flaws.flatMap(([name, words, option]) => {
    const flaw = grid[name];
    // Steps mean little until the rows are in order, and long ones little among uneven ones.
    const masked =
      (grid.descending && ["uneven", "missing"].includes(name)) || (grid.uneven && name === "missing");
    if (!flaw || masked) return [];
    return note(`time-${name}`, words, { column, line: lines[flaw.row] ?? 0, count: flaw.count }, option);
  });
}

/** The rows in a new order, in which -1 stands for a new row with no values. */
function rearrange({ recording, lines, ...rest }: Selection, order: Int32Array): Selection {
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(order).map((row) => values[row] ?? Number.NaN);
  const { y, input, time } = recording;
  return {
    ...rest,
    recording: {
      y: y.map(pick),
      ...(input && { input: input.map(pick) }),
      ...(time && { time: { ...time, values: pick(time.values) } }),
    },
    lines: new Uint32Array(order).map((row) => lines[row] ?? 0),
  };
}

function sortByTime(selection: Selection, times: Float64Array): Selection {
  const order = new Int32Array(times.length).map((_, row) => row);
  return rearrange(
    selection,
    order.sort((a, b) => (times[a] ?? 0) - (times[b] ?? 0) || a - b),
  );
}

function fillGrid(selection: Selection, grid: Grid, count: number): Selection {
  const { y, input = [] } = selection.recording;
  const rows = selection.lines.length + count;
  const limit = Math.min(LIMITS.rows, Math.floor(LIMITS.cells / (y.length + input.length + 1)));
  if (rows > limit) throw refusal("fillGaps", "limit", tableWords.tooManyToFill, { rows, limit });
  const order = new Int32Array(rows).fill(-1);
  let slot = 0;
  grid.strides.forEach((stride, row) => {
    slot += stride;
    order[slot] = row;
  });
  const filled = rearrange(selection, order);
  const times = filled.recording.time?.values ?? new Float64Array();
  let last = 0;
  order.forEach((row, at) => {
    if (row >= 0) last = at;
    else times[at] = grid.after(order[last] ?? 0, at - last);
    for (const values of filled.recording.input ?? []) values[at] = values[last] ?? 0;
  });
  const words = input.length > 0 ? tableWords.filledWithInputs : tableWords.filled;
  return { ...filled, notes: [...filled.notes, note("time-filled", words, { count })] };
}

/** Times for rows that were blank, spread evenly between their neighbours. Refuses any other missing time. */
function completeTimes(time: TimeAxis, table: Table, column: Words): TimeAxis {
  if (!time.values.some(Number.isNaN)) return time;
  const values = time.values.slice();
  const isBlank = (row: number): boolean =>
    table.columns.every((other) => Number.isNaN(other.values[row] ?? Number.NaN));
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) continue;
    let end = row;
    while (end < values.length && Number.isNaN(values[end]) && isBlank(end)) end += 1;
    const [before = Number.NaN, after = Number.NaN] = [values[row - 1], values[end]];
    if (Number.isNaN(after - before)) {
      throw refusal("time", "cell", tableWords.noTime, {
        column,
        line: table.lines[Number.isNaN(values[end]) ? end : row] ?? 0,
      });
    }
    for (let at = row; at < end; at++)
      values[at] = before + ((after - before) * (at - row + 1)) / (end - row + 1);
  }
  return { ...time, values };
}

function withTimes(plain: Selection, table: Table, column: Chosen, options: TimeOptions): Selection {
  const time = completeTimes(timesOf(table, column), table, column.label);
  const timed = {
    ...plain,
    timeName: column.name,
    recording: { ...plain.recording, time },
    notes: [...plain.notes, ...column.notes],
  };
  const sorted = options.sort ? sortByTime(timed, time.values) : timed;
  const grid = findGrid(sorted.recording.time ?? time);
  const flaws = describeGrid(grid, sorted.lines, column.label);
  if (options.fillGaps && grid.missing && flaws[0]?.option === "fillGaps")
    return fillGrid(sorted, grid, grid.missing.count);
  const unfilled = options.fillGaps && flaws.length > 0 ? [note("time-unfilled", tableWords.noGrid)] : [];
  return {
    ...sorted,
    notes: [...sorted.notes, ...flaws, ...unfilled],
    ascending: !grid.repeated && !grid.descending,
  };
}

/** The model assumes even steps whether or not a time column is chosen, so an evident one is still checked. */
function unchosenTimeNotes(plain: Selection, table: Table, index: number): Note[] {
  try {
    return withTimes({ ...plain, notes: [] }, table, usable(table, index, "time"), {}).notes;
  } catch (error) {
    if (!(error instanceof FilterlabError)) throw error;
    return error.code === "cell" ? [note("time-unread", tableWords.unreadTime, { cause: error.text })] : [];
  }
}

/** The column that most likely holds the times, or -1. */
export function likelyTime(table: Table, taken: readonly number[] = []): number {
  if (table.columns.length < 2) return -1;
  const candidates = table.columns.flatMap((column, index) =>
    looksLikeTime(column, index) && !taken.includes(index) ? [index] : [],
  );
  return candidates.find((index) => table.columns[index]?.kind === "date") ?? candidates[0] ?? -1;
}

/** The chosen columns, ready for an estimator. */
export function selectColumns(table: Table, columns: Columns, options: TimeOptions = {}): Selection {
  const y = columns.y.map((name) => numbers(table, name, "y"));
  const input = (columns.input ?? []).map((name) => inputs(table, name));
  const chosen = [...y, ...input];
  const plain: Selection = {
    recording: {
      y: y.map(({ values }) => values),
      ...(input.length > 0 && { input: input.map(({ values }) => values) }),
    },
    lines: table.lines,
    notes: chosen.flatMap(({ notes }) => notes),
    ascending: true,
  };
  const evident = likelyTime(
    table,
    chosen.map(({ index }) => index),
  );
  const mends = options.sort || options.fillGaps;
  const index =
    columns.time !== undefined ? findColumn(table.columns, columns.time, "time") : mends ? evident : -1;
  if (index >= 0) return withTimes(plain, table, usable(table, index, "time"), options);
  if (mends) throw refusal("time", "column", tableWords.needsTime);
  return evident < 0
    ? plain
    : { ...plain, notes: [...plain.notes, ...unchosenTimeNotes(plain, table, evident)] };
}
