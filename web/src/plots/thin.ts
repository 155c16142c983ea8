import { inBlocks, type Sliced } from "../worker/slices.ts";
import type { Range, Values } from "./types.ts";

/** Buckets of at least this many rows have their extremes remembered, so that a pan only looks them up. */
const SMALLEST_KEPT = 8;
/** A shorter series is quicker to search again. */
const SHORTEST_KEPT = 16_384;
const levelsOf = new WeakMap<Values, Map<number, Int32Array>>();

export function at(values: Values | number, row: number): number {
  return typeof values === "number" ? values : (values[row] ?? Number.NaN);
}

/**
 * Writes at `place` the rows of the least and the greatest finite value, earlier row first, or the first row
 * twice if there is none. With `among`, the range runs over the rows listed there.
 */
function writeExtremes(
  out: Int32Array,
  place: number,
  values: Values,
  from: number,
  to: number,
  among?: Int32Array,
): void {
  let low = Infinity;
  let high = -Infinity;
  let lowRow = among?.[from] ?? from;
  let highRow = lowRow;
  for (let index = from; index < to; index++) {
    const row = among ? (among[index] as number) : index;
    const value = values[row] as number;
    if (value < low && value > -Infinity) {
      low = value;
      lowRow = row;
    }
    if (value > high && value < Infinity) {
      high = value;
      highRow = row;
    }
  }
  out[place] = Math.min(lowRow, highRow);
  out[place + 1] = Math.max(lowRow, highRow);
}

/** Finds the extremes of every whole bucket, for buckets of each size. Each size is built from the one before. */
export function* rememberExtremes(values: Values): Sliced {
  const levels = new Map<number, Int32Array>();
  for (let size = SMALLEST_KEPT; size <= values.length; size *= 2) {
    yield;
    const finer = levels.get(size / 2);
    const span = finer ? 4 : size;
    const rows = new Int32Array(2 * Math.floor(values.length / size));
    yield* inBlocks(rows.length, (from, to) => {
      for (let bucket = from / 2; 2 * bucket < to; bucket++) {
        writeExtremes(rows, 2 * bucket, values, bucket * span, (bucket + 1) * span, finer);
      }
    });
    levels.set(size, rows);
  }
  levelsOf.set(values, levels);
}

function level(values: Values, size: number): Int32Array | undefined {
  if (!levelsOf.has(values)) Array.from(rememberExtremes(values));
  return levelsOf.get(values)?.get(size);
}

/** The rows in each bucket; undefined if there are too few to be worth thinning. */
export function bucketSize(rows: number, buckets: number): number | undefined {
  return rows <= 2 * buckets ? undefined : 2 ** Math.ceil(Math.log2(rows / buckets));
}

/**
 * The rows from `from` to before `to` that are worth drawing, in order: all of them if they number at most
 * twice `buckets`, and otherwise two a bucket, those of its least and greatest value, so that no spike is lost.
 * Buckets start at multiples of a power of two, so panning does not make the picture shimmer.
 */
export function thin(values: Values, from: number, to: number, buckets: number): number[] {
  const end = Math.min(to, values.length);
  const rows: number[] = [];
  const size = bucketSize(end - from, buckets);
  if (size === undefined) {
    for (let row = from; row < end; row++) rows.push(row);
    return rows;
  }
  const known = size >= SMALLEST_KEPT && values.length >= SHORTEST_KEPT ? level(values, size) : undefined;
  const pair = new Int32Array(2);
  for (let start = from - (from % size); start < end; start += size) {
    if (known && start >= from && start + size <= end) {
      rows.push(known[(2 * start) / size] as number, known[(2 * start) / size + 1] as number);
    } else {
      writeExtremes(pair, 0, values, Math.max(start, from), Math.min(start + size, end));
      rows.push(pair[0] as number, pair[1] as number);
    }
  }
  return rows;
}

/** The rows of two ascending lists, in order and each once. */
export function merged(first: readonly number[], second: readonly number[]): number[] {
  const rows: number[] = [];
  for (let i = 0, j = 0; i < first.length || j < second.length; ) {
    const isFirst =
      j === second.length || (i < first.length && (first[i] as number) <= (second[j] as number));
    const row = (isFirst ? first[i++] : second[j++]) as number;
    if (row !== rows.at(-1)) rows.push(row);
  }
  return rows;
}

/** The least and greatest finite value above `floor` in the given rows; [∞, −∞] if there is none. */
export function extent(values: Values | number, rows: readonly number[], floor = -Infinity): Range {
  let low = Infinity;
  let high = -Infinity;
  for (const row of rows) {
    const value = at(values, row);
    if (!(value > floor && value < Infinity)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** The row of ascending `times` that is nearest to `time`. */
export function nearestRow(times: Values, time: number): number {
  let low = 0;
  let high = times.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (at(times, middle) < time) low = middle;
    else high = middle;
  }
  return high > low && at(times, high) - time < time - at(times, low) ? high : low;
}
