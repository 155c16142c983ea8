import type { DateOrder } from "./types.ts";

/** A date whose order of day and month is not plain: its reading in each order, NaN if impossible. */
export type OpenDate = Record<DateOrder, number>;

export const DAY = 86400;
const LONGEST_DATE = 48;
const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);

const TIME_OF_DAY =
  /(?:,? +|T|(?<=日))(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|[-/](\d\d?))$/;
const CHINESE = /^(\d{4}) ?年(?: ?(\d\d?) ?月(?: ?(\d\d?) ?日)?)?$/;
const QUARTER = /^(\d{4})[- ]?Q([1-4])$/i;
const MONTH_AND_YEAR = /^(\d\d?)[-/](\d{4})$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const NAMED_MONTH =
  /^(?:[a-z]{3,9},? )??(?:(\d\d?)\.?[- ]?)?([a-z]{3,9})\.?[- ]?(?:(\d\d?),? )?(\d{4}|\d\d)$/i;
const CLOCK = /^(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)? ?([ap]m)?$/i;

/** Seconds since 1970 UTC at the start of a day, or NaN if there is no such day. */
export function startOfDay(year: number, month: number, day: number): number {
  const date = new Date(0);
  const time = date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? time / 1000 : Number.NaN;
}

/** Two digits mean 1969 to 2068, as in POSIX. */
export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

/** From 1 for "Jan" or "January"; 0 for any other word. */
export function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function hourOfDay(hour: number, half: string | undefined): number {
  if (!half) return hour;
  return hour > 12 ? Number.NaN : (hour % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
}

function secondsAfterMidnight(match: RegExpExecArray): number {
  const [, hour, minute, second = "0", half, sign, zoneHours = 0, zoneMinutes = 0] = match;
  const seconds = Number(second.replace(",", "."));
  if (Number(hour) > 24 || Number(minute) > 59 || seconds >= 61) return Number.NaN;
  const zone = (sign === "-" ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return hourOfDay(Number(hour), half) * 3600 + Number(minute) * 60 + seconds - zone;
}

function plainDay(text: string): number {
  let match = YEAR_FIRST.exec(text);
  if (match) return startOfDay(Number(match[1]), Number(match[3] ?? match[5]), Number(match[4] ?? 1));
  match = CHINESE.exec(text);
  if (match) return startOfDay(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
  match = QUARTER.exec(text);
  if (match) return startOfDay(Number(match[1]), 3 * Number(match[2]) - 2, 1);
  match = MONTH_AND_YEAR.exec(text);
  if (match) return startOfDay(Number(match[2]), Number(match[1]), 1);
  const [, before, name, after, year = ""] = NAMED_MONTH.exec(text) ?? [];
  const day = before ?? after;
  // "Jan-24" could be a day or a month.
  if (!name || (!day && year.length === 2)) return Number.NaN;
  return startOfDay(fullYear(year), monthNumber(name), Number(day ?? 1));
}

/**
 * Reads a date, with or without a time of day, as seconds since 1970. A time with no zone is taken as
 * UTC, so the result is the same on every machine, which `Date.parse` does not promise.
 */
export function parseDate(cell: string): number | OpenDate | undefined {
  if (cell.length > LONGEST_DATE || !/\d\d/.test(cell)) return undefined;
  const time = cell.includes(":") ? TIME_OF_DAY.exec(cell) : null;
  const text = time ? cell.slice(0, time.index) : cell;
  const offset = time ? secondsAfterMidnight(time) : 0;
  const [, first = "", separator, second, last] = YEAR_LAST.exec(text) ?? [];
  if (last === undefined) {
    const seconds = plainDay(text) + offset;
    return Number.isNaN(seconds) ? undefined : seconds;
  }
  const readings = {
    dmy: startOfDay(fullYear(last), Number(second), Number(first)) + offset,
    // No country writes the month first with full stops.
    mdy: separator === "." ? Number.NaN : startOfDay(fullYear(last), Number(first), Number(second)) + offset,
    ymd: startOfDay(fullYear(first), Number(second), Number(last)) + offset,
  };
  return Object.values(readings).every(Number.isNaN) ? undefined : readings;
}

/** Reads h:mm, h:mm:ss or m:ss.s as seconds. */
export function parseClock(cell: string): number | undefined {
  const [, first, second, third, fraction, half] = CLOCK.exec(cell) ?? [];
  if (first === undefined) return undefined;
  const part = Number(fraction?.replace(",", ".") ?? 0);
  if (fraction && !third) return Number(first) * 60 + Number(second) + part;
  const seconds = hourOfDay(Number(first), half) * 3600 + Number(second) * 60 + Number(third ?? 0) + part;
  return Number.isNaN(seconds) ? undefined : seconds;
}
