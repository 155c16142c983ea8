import type { Range } from "../lab/types.ts";
import type { Values } from "./types.ts";

/** Long series keep the rows of the extremes of each block of this many rows. */
const BLOCK = 64;
const blocksOf = new WeakMap<Values, Int32Array>();

export function at(values: Values | number, row: number): number {
  return typeof values === "number" ? values : (values[row] ?? Number.NaN);
}

/** The rows of the least and the greatest finite value, or −1 twice. With `among`, the range indexes it. */
function extremes(values: Values, from: number, to: number, among?: Int32Array): [number, number] {
  let [low, high, lowRow, highRow] = [Infinity, -Infinity, -1, -1];
  for (let index = from; index < to; index++) {
    const row = among ? (among[index] ?? -1) : index;
    const value = row < 0 ? Number.NaN : (values[row] ?? Number.NaN);
    if (value < low && value > -Infinity) {
      low = value;
      lowRow = row;
    }
    if (value > high && value < Infinity) {
      high = value;
      highRow = row;
    }
  }
  return [lowRow, highRow];
}

function blockExtremes(values: Values): Int32Array {
  let blocks = blocksOf.get(values);
  if (!blocks) {
    const count = Math.floor(values.length / BLOCK);
    blocks = new Int32Array(2 * count);
    for (let block = 0; block < count; block++) {
      [blocks[2 * block], blocks[2 * block + 1]] = extremes(values, block * BLOCK, (block + 1) * BLOCK);
    }
    blocksOf.set(values, blocks);
  }
  return blocks;
}

/**
 * The rows from `from` to before `to` that are worth drawing, in order: all of them if they number at most
 * twice `buckets`, and otherwise two a bucket, those of its least and greatest value, so that no spike is lost.
 * Buckets start at multiples of a power of two, so panning does not make the picture shimmer.
 */
export function thin(values: Values, from: number, to: number, buckets: number): number[] {
  const end = Math.min(to, values.length);
  const rows: number[] = [];
  if (end - from <= 2 * buckets) {
    for (let row = from; row < end; row++) rows.push(row);
    return rows;
  }
  const size = 2 ** Math.ceil(Math.log2((end - from) / Math.max(1, buckets)));
  const blocks = size >= BLOCK ? blockExtremes(values) : undefined;
  for (let start = from - (from % size); start < end; start += size) {
    const first = Math.max(start, from);
    const stop = Math.min(start + size, end);
    const [low, high] =
      blocks && stop - first === size
        ? extremes(values, (2 * first) / BLOCK, (2 * stop) / BLOCK, blocks)
        : extremes(values, first, stop);
    if (low < 0) rows.push(first, first);
    else rows.push(Math.min(low, high), Math.max(low, high));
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
