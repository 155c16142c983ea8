// Months and years differ in length, so times that follow the calendar are even only when counted by it.

import { DAY, startOfDay } from "./dates.ts";
import type { TimeAxis } from "./recording.ts";

/** Times as whole numbers of months or days. A time that is NaN stays so. */
export interface Scale {
  positions: Float64Array;
  timeAt(position: number): number;
}

/** A way to count in decimal years, and back. `slack` is how far rounding may move a time, in that count. */
interface Count {
  of(years: number): number;
  toYears(count: number): number;
  slack: number;
}

export const MEAN_YEAR = 365.25 * DAY;

export function yearsToSeconds(years: number): number {
  const year = Math.floor(years);
  const start = startOfDay(year, 1, 1);
  return start + (years - year) * (startOfDay(year + 1, 1, 1) - start);
}

function secondsToYears(seconds: number): number {
  const year = new Date(seconds * 1000).getUTCFullYear();
  const start = startOfDay(year, 1, 1);
  return year + (seconds - start) / (startOfDay(year + 1, 1, 1) - start);
}

const YEAR_COUNTS: Count[] = [
  { of: (years) => 12 * years, toYears: (months) => months / 12, slack: 0.15 },
  { of: (years) => yearsToSeconds(years) / DAY, toYears: (days) => secondsToYears(days * DAY), slack: 0.25 },
  // Geodesists make every year the same length.
  { of: (years) => 365.25 * years, toYears: (days) => days / 365.25, slack: 0.25 },
];

/** Dates that keep to one day of the month, or to its end, are counted in months. */
function monthlyScale(times: Float64Array): Scale | undefined {
  const date = (time: number): Date => new Date(time * 1000);
  const month = (time: number): number => date(time).getUTCFullYear() * 12 + date(time).getUTCMonth();
  const first = times.find((time) => !Number.isNaN(time)) ?? 0;
  const timeOfDay = first - Math.floor(first / DAY) * DAY;
  const day = times
    .subarray(0, 24)
    .reduce((latest, time) => Math.max(latest, date(time).getUTCDate() || 1), 1);
  const timeAt = (position: number): number => {
    const monthStart = (months: number): number => startOfDay(Math.floor(months / 12), (months % 12) + 1, 1);
    return Math.min(monthStart(position) + (day - 1) * DAY, monthStart(position + 1) - DAY) + timeOfDay;
  };
  return times.every((time) => Number.isNaN(time) || time === timeAt(month(time)))
    ? { positions: times.map(month), timeAt }
    : undefined;
}

/** Numbers such as 2019.0411, which may be years with a fraction. */
export function mayBeDecimalYears(values: Float64Array): boolean {
  return !values.some((value) => value < 1500 || value >= 2500) && values.some((value) => value % 1 > 0);
}

/** Decimal years that keep to one point of the month, or of the day, are counted in months or days. */
function decimalYearScale(years: Float64Array): Scale | undefined {
  const known = years.filter((value) => !Number.isNaN(value));
  for (const { of, toYears, slack } of YEAR_COUNTS) {
    const start = of(known[0] ?? 0);
    const offsets = known.map((value) => of(value) - start).map((count) => count - Math.round(count));
    const phase = start + offsets.reduce((sum, offset) => sum + offset, 0) / offsets.length;
    const position = (value: number): number => Math.round(of(value) - phase);
    const fits = (value: number, row: number): boolean => {
      const previous = known[row - 1] ?? value;
      const isApart = value === previous || position(value) !== position(previous);
      return isApart && Math.abs(of(value) - phase - position(value)) <= slack;
    };
    if (!known.every(fits)) continue;
    return { positions: years.map(position), timeAt: (count) => Number(toYears(count + phase).toFixed(4)) };
  }
  return undefined;
}

export function calendarScale({ values, dates }: TimeAxis): Scale | undefined {
  if (dates) return monthlyScale(values);
  return mayBeDecimalYears(values) ? decimalYearScale(values) : undefined;
}
