// Dates whose year, month, day and time stand in separate columns.

import type { WordReader } from "./column-builder.ts";
import { DAY, fullYear, monthNumber, startOfDay } from "./dates.ts";
import type { Column, Heading } from "./types.ts";
import { splitUnit } from "./units.ts";

/** Each part's names, and the range of its values. Weather services write MM for months and mm for minutes. */
const PARTS = {
  year: [/^(?:year|yr|yy|yyyy|jahr|année|año|ano|年|年份)$/, 0, 2999],
  quarter: [/^(?:quarter|qtr|季度)$/, 1, 4],
  month: [/^(?:month|mon|mnth|mo|mm|monat|mois|mes|月|月份)$/, 1, 12],
  day: [/^(?:day|dy|dd|da|tag|jour|d[ií]a|日)$/, 1, 31],
  dayOfYear: [/^(?:doy|day[ _]?of[ _]?year|jday|julian[ _]?day|day)$/, 1, 366],
  hour: [/^(?:hour|hr|hh|stunde|时|小时)$/, 0, 24],
  minute: [/^(?:minute|min|mn|mi|mm|分|分钟)$/, 0, 59],
  second: [/^(?:second|sec|ss|秒)$/, 0, 61],
} as const;

type Part = keyof typeof PARTS;

/** The column of each part, from the coarsest. A `clock` is a time of day in one column. */
export type DateParts = Partial<Record<Part | "clock", number>>;

const IN_ORDER = ["year", "month", "day", "hour", "minute", "second"] as const;
/** The parts that may follow each one, in order of preference. */
const FINER: Partial<Record<Part, readonly Part[]>> = {
  year: ["month", "dayOfYear", "quarter"],
  month: ["day"],
  day: ["hour"],
  dayOfYear: ["hour"],
  hour: ["minute"],
  minute: ["second"],
};

function isNamed({ name }: Heading, part: Part): boolean {
  return PARTS[part][0].test(splitUnit(name).name.replace(/^#/, "").toLowerCase());
}

/** How a column of months or quarters reads its words, such as "Jan" or "Q1". */
export function wordReader(heading: Heading): WordReader | undefined {
  if (isNamed(heading, "month"))
    return (text) => (/^[a-z]{3,9}$/i.test(text) && monthNumber(text)) || undefined;
  if (isNamed(heading, "quarter")) return (text) => (/^Q[1-4]$/i.test(text) ? Number(text[1]) : undefined);
  return undefined;
}

function holds(column: Column | undefined, part: Part): boolean {
  if (column?.kind !== "number" || column.fault) return false;
  const [, least, most] = PARTS[part];
  // A year of two digits could as well be a count, unless its name says otherwise.
  const lowest = part === "year" && !/^#?yy$/i.test(column.name) ? 1000 : least;
  return column.values.every(
    (value) =>
      Number.isNaN(value) ||
      (value >= lowest && value <= most && (part === "second" || Number.isInteger(value))),
  );
}

/** The parts of a date, found by their names. Undefined unless there is a year and something finer. */
export function namedDateParts(columns: readonly Column[]): DateParts | undefined {
  const parts: DateParts = {};
  let wanted: readonly Part[] = ["year"];
  while (wanted.length > 0) {
    const taken = Object.values(parts);
    const found = wanted.map((part) => ({
      part,
      index: columns.findIndex(
        (column, at) => !taken.includes(at) && isNamed(column, part) && holds(column, part),
      ),
    }));
    const next = found.find(({ index }) => index >= 0);
    if (!next) break;
    parts[next.part] = next.index;
    wanted = FINER[next.part] ?? [];
  }
  const clock = columns.findIndex(({ kind, fault }) => kind === "clock" && !fault);
  if (wanted[0] === "hour" && clock >= 0) parts.clock = clock;
  return Object.keys(parts).length > 1 ? parts : undefined;
}

/** Columns as year, month, day, hour, minute and second, in that order, as far as their values allow. */
export function orderedDateParts(columns: readonly Column[], indices: readonly number[]): DateParts {
  const parts: DateParts = {};
  for (const [at, part] of IN_ORDER.entries()) {
    const index = indices[at] ?? -1;
    if (part === "hour" && columns[index]?.kind === "clock") return { ...parts, clock: index };
    if (!holds(columns[index], part)) break;
    parts[part] = index;
  }
  return parts;
}

/** Seconds since 1970 UTC for each row; NaN where a part is missing or there is no such day. */
export function joinDateParts(columns: readonly Column[], parts: DateParts): Float64Array {
  const years = columns[parts.year ?? -1]?.values ?? new Float64Array();
  return years.map((written, row) => {
    const read = (part: keyof DateParts, otherwise: number): number =>
      columns[parts[part] ?? -1]?.values[row] ?? otherwise;
    const year = written < 100 ? fullYear(String(written)) : written;
    const day = startOfDay(year, read("month", 3 * read("quarter", 1) - 2), read("day", 1));
    const clock = 3600 * read("hour", 0) + 60 * read("minute", 0) + read("second", 0) + read("clock", 0);
    return day + (read("dayOfYear", 1) - 1) * DAY + clock;
  });
}
