import { calendarScale, type Scale } from "./calendar.ts";
import { startOfDay } from "./dates.ts";
import type { TimeAxis } from "./recording.ts";

/** The part of a step by which a time may be off its grid, as rounding in the file leaves it. */
const TOLERANCE = 0.01;
/** The least share of the steps that a grid's own step must have, or any rounded times would be a grid. */
const COMMON_SHARE = 0.2;

/** A step this many times as long as the median one is a pause. */
const PAUSE = 10;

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
  /** Steps far longer than the others, as when a logger was switched off. `steps` is the length of the first. */
  pause?: Flaw & { steps: number };
  /** How many rows would complete an even grid, pauses included; undefined if the times lie on none. */
  absent?: number;
  /** How many steps of the grid lead to each row from the one before. */
  strides: Float64Array;
  /** The time `steps` steps after row `row`, which may be the last. */
  after(row: number, steps: number): number;
}

/** Whole numbers like 20240131 or 202401 are dates, and so are not evenly spaced as numbers. */
export function compactDates(values: Float64Array): Float64Array | undefined {
  const toDate = (value: number): number => {
    const digits = value < 1e6 ? value * 100 + 1 : value;
    if (!Number.isInteger(value) || digits < 1800e4 || digits >= 2200e4) return Number.NaN;
    return startOfDay(Math.floor(digits / 1e4), Math.floor(digits / 100) % 100, digits % 100);
  };
  const fits = (value: number): boolean => Number.isNaN(value) || !Number.isNaN(toDate(value));
  return values.every(fits) ? values.map(toDate) : undefined;
}

/** Of the sorted steps, the shortest that is common, averaged over the steps that equal it but for rounding. */
function usualStep(rising: Float64Array): number {
  const typical = rising[Math.floor((rising.length - 1) * COMMON_SHARE)] ?? 1;
  const alike = rising.filter((step) => Math.abs(step - typical) <= 2 * TOLERANCE * typical);
  return alike.reduce((sum, step) => sum + step, 0) / alike.length;
}

function gridOf(times: Float64Array, scale?: Scale): Grid {
  const positions = scale?.positions ?? times;
  const steps = positions.map((position, row) => position - (positions[row - 1] ?? position));
  const rising = steps.filter((step) => step > 0).sort();
  const usual = usualStep(rising);
  const median = rising[Math.floor((rising.length - 1) / 2)] ?? usual;
  const strides = steps.map((step) => Math.round(step / usual));
  const grid: Grid = {
    strides,
    after(row, count) {
      const position = (positions[row] ?? 0) + (count * (steps[row + 1] ?? usual)) / (strides[row + 1] ?? 1);
      // Rounding drops what binary arithmetic adds to times like 0.3.
      return scale ? scale.timeAt(Math.round(position)) : Number(position.toPrecision(15));
    },
  };
  const add = (flaw: "repeated" | "descending" | "uneven" | "missing", row: number, count = 1): void => {
    grid[flaw] ??= { row, count: 0 };
    grid[flaw].count += count;
  };
  let [regular, absent] = [true, 0];
  steps.forEach((step, row) => {
    if (row === 0) return;
    const stride = strides[row] ?? 0;
    const onGrid = stride > 0 && Math.abs(step / usual - stride) <= TOLERANCE * Math.min(stride, 10);
    regular &&= onGrid;
    absent += stride - 1;
    if (step <= 0) add(step === 0 ? "repeated" : "descending", row);
    else if (step >= (PAUSE - TOLERANCE) * median) {
      grid.pause ??= { row, count: 0, steps: Math.round(step / median) };
      grid.pause.count += 1;
    } else if (!onGrid) add("uneven", row);
    else if (stride > 1) add("missing", row, stride - 1);
  });
  return regular ? { ...grid, absent } : grid;
}

export function findGrid(time: TimeAxis): Grid {
  if (time.dates) return gridOf(time.values, calendarScale(time));
  // Numbers are tried as decimal years only where they are not even as they stand.
  const plain = gridOf(time.values);
  const scale = plain.absent === undefined ? calendarScale(time) : undefined;
  const counted = scale && gridOf(time.values, scale);
  return counted && !counted.uneven ? counted : plain;
}
