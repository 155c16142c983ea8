import { BLOCK_ROWS, copyInBlocks, type Sliced } from "./slices.ts";

/**
 * `value` with a copy in place of each long series. Those copies' buffers are added to `buffers`, to be moved
 * to a worker. `postMessage` would copy them itself, but all at once.
 */
export function* withLongSeriesCopied(value: unknown, buffers: ArrayBuffer[]): Sliced<unknown> {
  if (value instanceof Float64Array && value.length > BLOCK_ROWS) {
    const copy = yield* copyInBlocks(value);
    buffers.push(copy.buffer);
    return copy;
  }
  if (!mayHoldSeries(value)) return value;
  const entries = Object.entries(value);
  for (const entry of entries) entry[1] = yield* withLongSeriesCopied(entry[1], buffers);
  return Array.isArray(value) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}

/** Numbers and matrices, of which a model may have many thousands, are not gone through. */
function mayHoldSeries(value: unknown): value is object {
  if (!Array.isArray(value)) return value?.constructor === Object;
  return value.some((part) => part instanceof Float64Array || part?.constructor === Object);
}
