// From the column or columns that hold the times to one time a row.

import { tableWords } from "../locales/table.ts";
import type { Words } from "../locales/words.ts";
import { calendarScale, MEAN_YEAR, mayBeDecimalYears } from "./calendar.ts";
import { type Chosen, usable } from "./chosen.ts";
import { type DateParts, joinDateParts, namedDateParts, orderedDateParts } from "./date-parts.ts";
import { DAY } from "./dates.ts";
import { findColumn, hasColumn, looksLikeTime } from "./names.ts";
import type { TimeAxis } from "./recording.ts";
import { excerpt, refusal } from "./refusal.ts";
import { compactDates } from "./time-grid.ts";
import type { Note, Table } from "./types.ts";

const UNIT_SECONDS: [RegExp, number][] = [
  [/^(?:ns|nanos|nanoseconds?)$/, 1e-9],
  [/^(?:[uµμ]s|usecs?|micros|microseconds?|微秒)$/, 1e-6],
  [/^(?:ms|msecs?|millis|milliseconds?|毫秒)$/, 1e-3],
  [/^(?:s|secs?|seconds?|秒)$/, 1],
  [/^(?:mins?|minutes?|分钟?)$/, 60],
  [/^(?:h|hrs?|hours?|小?时)$/, 3600],
  [/^(?:d|days?|天)$/, DAY],
  [/^(?:weeks?|周)$/, 7 * DAY],
  [/^(?:months?|月份?)$/, MEAN_YEAR / 12],
  [/^(?:yrs?|years?|jahr|年份?)$/, MEAN_YEAR],
];

export interface Times {
  axis: TimeAxis;
  /** The columns that the times were made from. */
  indices: number[];
  name: string;
  label: Words;
  secondsPerUnit?: number;
  /** The rows whose time is a guess, because it was garbled. */
  guessed: number[];
  notes: Note[];
}

/** Times, and the columns that they were made from. */
interface Joined {
  axis: TimeAxis;
  indices: number[];
}

function rises(values: Float64Array): boolean {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.every((value, row) => row === 0 || value > (known[row - 1] ?? value));
}

function fromParts(table: Table, parts: DateParts): Joined {
  return {
    axis: { values: joinDateParts(table.columns, parts), dates: true },
    indices: Object.values(parts),
  };
}

/** The date of which a column is one part. A column that rises or falls on its own is a time as it stands. */
function dateAround(table: Table, { index, name, values }: Chosen): Joined | undefined {
  if (rises(values) || rises(values.toReversed())) return undefined;
  const following = table.columns.map((_, at) => index + at);
  const parts = name ? namedDateParts(table.columns) : orderedDateParts(table.columns, following);
  const indices = Object.values(parts ?? {});
  if (!parts || indices.length < 2 || !indices.includes(index)) return undefined;
  if (name) return fromParts(table, parts);
  // Without names, take the fewest columns that make the times rise, lest a measurement pass for an hour.
  for (let count = 2; count <= indices.length; count++) {
    const joined = fromParts(table, orderedDateParts(table.columns, indices.slice(0, count)));
    if (rises(joined.axis.values) && !joined.axis.values.some(Number.isNaN)) return joined;
  }
  return undefined;
}

function dayAndClock(table: Table, day: number, clock: number): Joined | undefined {
  const [days, clocks] = [table.columns[day], table.columns[clock]];
  if (days?.kind !== "date" || clocks?.kind !== "clock" || days.values.some((time) => time % DAY))
    return undefined;
  const seconds = usable(table, clock, "time").values;
  const values = usable(table, day, "time").values.map((time, row) => time + (seconds[row] ?? 0));
  return { axis: { values, dates: true }, indices: [day, clock] };
}

/** One column's times. Dates take their time of day from a column next to them. */
function fromColumn(table: Table, column: Chosen): Joined {
  const { index, kind, values } = column;
  const day = kind === "clock" ? index - 1 : index;
  const joined = dayAndClock(table, day, day + 1) ?? dateAround(table, column);
  if (joined) return joined;
  const compact = kind === "number" ? compactDates(values) : undefined;
  return {
    axis: { values: compact ?? values, dates: kind === "date" || compact !== undefined },
    indices: [index],
  };
}

/** Columns that the user listed: a date and a time of day, or year, month, day and so on. */
function fromList(table: Table, indices: number[], wanted: string): Joined {
  const [first = -1, second = -1] = indices;
  const named = namedDateParts(table.columns);
  const parts = [named, orderedDateParts(table.columns, indices)].find(
    (parts) => String(Object.values(parts ?? {}).sort()) === String(indices.toSorted()),
  );
  const joined = parts ? fromParts(table, parts) : indices.length === 2 && dayAndClock(table, first, second);
  if (joined) return joined;
  throw refusal("time", "column", tableWords.notDateParts, { name: excerpt(wanted) });
}

/** From the column's unit, or from a name such as "millis" or "time_s". */
function secondsPerUnit({ name, unit, kind, values }: Chosen): number | undefined {
  if (kind !== "number") return 1;
  const [, factor = "1", word = ""] =
    /^(?:([\d.e+-]+) )?(.*)$/.exec(unit ?? name.split(/[ _/]/).at(-1) ?? "") ?? [];
  const seconds = UNIT_SECONDS.find(([pattern]) => pattern.test(word.toLowerCase()))?.[1];
  if (seconds) return Number(factor) * seconds || undefined;
  return /date|year/i.test(name) && mayBeDecimalYears(values) ? MEAN_YEAR : undefined;
}

/**
 * Gives a time to each blank or garbled row, evenly between its neighbours. A garbled row at either end
 * takes the step next to it. Refuses any other missing time.
 */
function complete(
  axis: TimeAxis,
  table: Table,
  isGarbled: (row: number) => boolean,
  column: Words,
): TimeAxis {
  if (!axis.values.some(Number.isNaN)) return axis;
  const values = axis.values.slice();
  const scale = calendarScale(axis);
  const known = Uint32Array.from(values.keys()).filter((row) => !Number.isNaN(values[row]));
  const isBlank = (row: number): boolean =>
    table.columns.every((other) => Number.isNaN(other.values[row] ?? Number.NaN));
  let passed = 0;
  axis.values.forEach((time, row) => {
    if (!Number.isNaN(time)) {
      passed += 1;
      return;
    }
    const isInside = passed > 0 && passed < known.length;
    if (known.length < 2 || !(isGarbled(row) || (isInside && isBlank(row))))
      throw refusal("time", "cell", tableWords.noTime, { column, line: table.lines[row] ?? 0 });
    const pair = Math.min(Math.max(passed - 1, 0), known.length - 2);
    const [before = 0, after = 0] = known.subarray(pair, pair + 2);
    const between = (series: Float64Array): number =>
      (series[before] ?? 0) +
      (((series[after] ?? 0) - (series[before] ?? 0)) * (row - before)) / (after - before);
    const position = scale ? between(scale.positions) : Number.NaN;
    values[row] = scale && Number.isInteger(position) ? scale.timeAt(position) : between(values);
  });
  return { ...axis, values };
}

/** The columns that a choice of time names: one, or several joined by commas. */
export function timeIndices({ columns }: Table, wanted: string): number[] {
  const names = hasColumn(columns, wanted) ? [wanted] : wanted.split(/[,，]/);
  return names.map((name) => findColumn(columns, name, "time"));
}

export function readTimes(table: Table, chosen: number[]): Times {
  const listed = chosen.map((index) => usable(table, index, "time"));
  const column = listed[0] as Chosen;
  const wanted = listed.map(({ name, index }) => name || index + 1).join(",");
  const { axis, indices } = listed.length > 1 ? fromList(table, chosen, wanted) : fromColumn(table, column);
  const sources = indices.map((index) => usable(table, index, "time"));
  const isGarbled = (row: number): boolean => sources.some(({ garbled }) => garbled?.[row]);
  const guessed = sources.some(({ garbled }) => garbled) ? [...axis.values.keys()].filter(isGarbled) : [];
  return {
    axis: complete(axis, table, isGarbled, column.label),
    indices,
    name: listed.length > 1 ? "time" : column.name,
    label: column.label,
    secondsPerUnit: axis.dates ? 1 : secondsPerUnit(column),
    guessed,
    notes: sources.flatMap(({ notes }) => notes),
  };
}

/** The columns that hold times or parts of dates, the likeliest time first. */
export function timeLikeColumns({ columns }: Table): number[] {
  const parts = Object.values(namedDateParts(columns) ?? {});
  const named = columns.flatMap((column, index) => (looksLikeTime(column, index) ? [index] : []));
  return [...new Set([...named.filter((index) => columns[index]?.kind === "date"), ...named, ...parts])];
}

/** The column that most likely holds the times, or -1. */
export function likelyTime(table: Table, taken: readonly number[] = []): number {
  return table.columns.length < 2
    ? -1
    : (timeLikeColumns(table).find((index) => !taken.includes(index)) ?? -1);
}
