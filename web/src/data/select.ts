import { FilterlabError } from "../api/error.ts";
import { tableWords } from "../locales/table.ts";
import { inputColumn, numberColumn } from "./chosen.ts";
import { LIMITS } from "./limits.ts";
import { bareName } from "./names.ts";
import type { Recording } from "./recording.ts";
import { note, refusal } from "./refusal.ts";
import { likelyTime, readTimes, type Times, timeIndices } from "./time-column.ts";
import { findGrid, type Grid } from "./time-grid.ts";
import { describeGrid } from "./time-notes.ts";
import type { Note, Table, TimeOptions } from "./types.ts";

/** Columns by name, or by number from 1. */
export interface Columns {
  y: readonly string[];
  input?: readonly string[];
  /** The measurements' own standard deviations: one column for all of `y`, or one for each. "" is none. */
  sd?: readonly string[];
  /** One column, or the parts of a date joined by commas, as in "year,month". */
  time?: string;
}

export interface Selection {
  recording: Recording;
  /** The names of the chosen columns, without their units. A column that has none gives "". */
  names: { y: string[]; input: string[] };
  /** The line of the file that each row comes from; 0 for a row that was filled in. */
  lines: Uint32Array;
  /** About the chosen columns and their times. */
  notes: Note[];
  /** The name of the time column in the file. */
  timeName?: string;
  /** The seconds in one unit of the times: 1 for dates and times of day, and absent if the file does not say. */
  secondsPerUnit?: number;
  /** Whether the times rise from each row to the next. */
  ascending: boolean;
}

export interface SelectOptions extends TimeOptions {
  /**
   * For a model that takes each row's time. The evident time column is then used where none is chosen,
   * and steps that are uneven, repeated or long bring no note.
   */
  timed?: boolean;
}

/** The rows in a new order, in which -1 stands for a new row with no values. */
function rearrange({ recording, lines, ...rest }: Selection, order: Int32Array): Selection {
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(order).map((row) => values[row] ?? Number.NaN);
  const { y, input, sd, time } = recording;
  return {
    ...rest,
    recording: {
      y: y.map(pick),
      ...(input && { input: input.map(pick) }),
      ...(sd && { sd: sd.map(pick) }),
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
  const { y, input = [], sd = [] } = selection.recording;
  const rows = selection.lines.length + count;
  const limit = Math.min(LIMITS.rows, Math.floor(LIMITS.cells / (y.length + input.length + sd.length + 1)));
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

/** A measurement cannot be placed without its time, so a row whose time is garbled is a gap. */
function withGapsAt(recording: Recording, rows: readonly number[]): Recording {
  if (rows.length === 0) return recording;
  const y = recording.y.map((values) => values.slice());
  for (const values of y) for (const row of rows) values[row] = Number.NaN;
  return { ...recording, y };
}

function withTimes(plain: Selection, times: Times, options: SelectOptions): Selection {
  const timed: Selection = {
    ...plain,
    timeName: times.name,
    secondsPerUnit: times.secondsPerUnit,
    recording: { ...withGapsAt(plain.recording, times.guessed), time: times.axis },
    notes: [...plain.notes, ...times.notes],
  };
  const sorted = options.sort ? sortByTime(timed, times.axis.values) : timed;
  const axis = sorted.recording.time ?? times.axis;
  const grid = findGrid(axis);
  if (options.fillGaps && grid.absent) return fillGrid(sorted, grid, grid.absent);
  const flaws = describeGrid(grid, { ...times, axis }, sorted.lines).filter(
    ({ code }) => !options.timed || code === "time-descending",
  );
  const unfilled =
    options.fillGaps && grid.absent === undefined ? [note("time-unfilled", tableWords.noGrid)] : [];
  return {
    ...sorted,
    notes: [...sorted.notes, ...flaws, ...unfilled],
    ascending: !grid.repeated && !grid.descending,
  };
}

/** The model assumes even steps whether or not a time column is chosen, so an evident one is still checked. */
function unchosenTimeNotes(plain: Selection, table: Table, index: number): Note[] {
  try {
    return withTimes({ ...plain, notes: [] }, readTimes(table, [index]), {}).notes;
  } catch (error) {
    if (!(error instanceof FilterlabError)) throw error;
    return error.code === "cell" ? [note("time-unread", tableWords.unreadTime, { cause: error.text })] : [];
  }
}

/** The recording, whose times carry their unit where the file states it. */
export function recordingOf({ recording, secondsPerUnit }: Selection): Recording {
  const { time } = recording;
  if (!time || time.dates || secondsPerUnit === undefined) return recording;
  return { ...recording, time: { ...time, secondsPerUnit } };
}

/** The chosen columns, ready for an estimator. */
export function selectColumns(table: Table, columns: Columns, options: SelectOptions = {}): Selection {
  const y = columns.y.map((name) => numberColumn(table, name, "y"));
  const input = (columns.input ?? []).map((name) => inputColumn(table, name));
  const sd = (columns.sd ?? []).map((name) => (name === "" ? undefined : numberColumn(table, name, "sd")));
  if (sd.length > 1 && sd.length !== y.length)
    throw refusal("sd", "shape", tableWords.deviationCount, { given: sd.length, count: y.length });
  const chosen = [...y, ...input, ...sd.filter((column) => column !== undefined)];
  const deviations = (channel: number): Float64Array =>
    sd[channel % sd.length]?.values ?? new Float64Array(table.lines.length).fill(Number.NaN);
  const plain: Selection = {
    recording: {
      y: y.map(({ values }) => values),
      ...(input.length > 0 && { input: input.map(({ values }) => values) }),
      ...(sd.length > 0 && { sd: y.map((_, channel) => deviations(channel)) }),
    },
    names: { y: y.map(bareName), input: input.map(bareName) },
    lines: table.lines,
    notes: chosen.flatMap(({ notes }) => notes),
    ascending: true,
  };
  const evident = likelyTime(
    table,
    chosen.map(({ index }) => index),
  );
  const mends = options.sort || options.fillGaps;
  if (columns.time !== undefined)
    return withTimes(plain, readTimes(table, timeIndices(table, columns.time)), options);
  if (evident >= 0 && (mends || options.timed)) return withTimes(plain, readTimes(table, [evident]), options);
  if (mends) throw refusal("time", "column", tableWords.needsTime);
  return evident < 0
    ? plain
    : { ...plain, notes: [...plain.notes, ...unchosenTimeNotes(plain, table, evident)] };
}
