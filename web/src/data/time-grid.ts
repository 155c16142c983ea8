import { DAY, startOfDay } from "./dates.ts";
import type { TimeAxis } from "./recording.ts";

/** The part of a step by which a time may be off its grid, as rounding in the file leaves it. */
const TOLERANCE = 0.01;
/** The least share of the steps that a grid's own step must have, or any rounded times would be a grid. */
const COMMON_SHARE = 0.2;

/** A place where something is wrong with the times: the later of its two rows, and how many such places there are. */
export interface Flaw {
  row: number;
  count: number;
}

export interface Grid {
  repeated?: Flaw;
  descending?: Flaw;
  uneven?: Flaw;
  /** Steps that are whole multiples of the usual one. `count` is the number of rows left out. */
  missing?: Flaw;
  /** How many steps of the grid lead to each row from the one before. */
  strides: Float64Array;
  /** The time `steps` steps after row `row`. */
  after(row: number, steps: number): number;
}

/** Whole numbers like 20240131 or 202401 are dates, and so are not evenly spaced as numbers. */
export function compactDates(values: Float64Array): Float64Array | undefined {
  const toDate = (value: number): number => {
    const digits = value < 1e6 ? value * 100 + 1 : value;
    if (!Number.isInteger(value) || digits < 1800e4 || digits >= 2200e4) return Number.NaN;
    return startOfDay(Math.floor(digits / 1e4), Math.floor(digits / 100) % 100, digits % 100);
  };
  return values.every((value) => !Number.isNaN(toDate(value))) ? values.map(toDate) : undefined;
}

/** Dates that keep to one day of the month, or to its end, are counted in months. */
function monthlyScale(
  times: Float64Array,
): { positions: Float64Array; timeAt(month: number): number } | undefined {
  const date = (time: number): Date => new Date(time * 1000);
  const month = (time: number): number => date(time).getUTCFullYear() * 12 + date(time).getUTCMonth();
  const [first = 0] = times;
  const timeOfDay = first - Math.floor(first / DAY) * DAY;
  const day = times.subarray(0, 24).reduce((latest, time) => Math.max(latest, date(time).getUTCDate()), 1);
  const timeAt = (position: number): number => {
    const monthStart = (months: number): number => startOfDay(Math.floor(months / 12), (months % 12) + 1, 1);
    return Math.min(monthStart(position) + (day - 1) * DAY, monthStart(position + 1) - DAY) + timeOfDay;
  };
  return times.every((time) => time === timeAt(month(time)))
    ? { positions: times.map(month), timeAt }
    : undefined;
}

/** The shortest step that is common, averaged over the steps that equal it but for rounding. */
function usualStep(steps: Float64Array): number {
  const rising = steps.filter((step) => step > 0).sort();
  const typical = rising[Math.floor((rising.length - 1) * COMMON_SHARE)] ?? 1;
  const alike = rising.filter((step) => Math.abs(step - typical) <= 2 * TOLERANCE * typical);
  return alike.reduce((sum, step) => sum + step, 0) / alike.length;
}

export function findGrid({ values, dates }: TimeAxis): Grid {
  const monthly = dates ? monthlyScale(values) : undefined;
  const positions = monthly?.positions ?? values;
  const steps = positions.map((position, row) => position - (positions[row - 1] ?? position));
  const usual = usualStep(steps);
  const strides = steps.map((step) => Math.round(step / usual));
  const grid: Grid = {
    strides,
    after(row, count) {
      const position = (positions[row] ?? 0) + (count * (steps[row + 1] ?? 0)) / (strides[row + 1] ?? 1);
      // Rounding drops what binary arithmetic adds to times like 0.3.
      return monthly ? monthly.timeAt(Math.round(position)) : Number(position.toPrecision(15));
    },
  };
  const add = (flaw: "repeated" | "descending" | "uneven" | "missing", row: number, count = 1): void => {
    grid[flaw] ??= { row, count: 0 };
    grid[flaw].count += count;
  };
  steps.forEach((step, row) => {
    if (row === 0) return;
    const stride = strides[row] ?? 0;
    const onGrid = stride > 0 && Math.abs(step / usual - stride) <= TOLERANCE * Math.min(stride, 10);
    if (step <= 0) add(step === 0 ? "repeated" : "descending", row);
    else if (!onGrid) add("uneven", row);
    else if (stride > 1) add("missing", row, stride - 1);
  });
  return grid;
}
