// A long record has to be worked on in the page's own thread too, where no step may hold up the user.

/** Work that yields wherever it may be paused. */
export type Sliced<Result = void> = Generator<undefined, Result, unknown>;

/** So many rows take about a millisecond. */
export const BLOCK_ROWS = 1 << 16;
const SLICE_MS = 12;

/** Calls `work` for one block of rows after another. Few rows are done with no pause. */
export function* inBlocks(rows: number, work: (from: number, to: number) => void): Sliced {
  for (let from = 0; from < rows; from += BLOCK_ROWS) {
    if (from > 0) yield;
    work(from, Math.min(rows, from + BLOCK_ROWS));
  }
}

export function* copyInBlocks(values: Float64Array): Sliced<Float64Array<ArrayBuffer>> {
  const copy = new Float64Array(values.length);
  yield* inBlocks(values.length, (from, to) => copy.set(values.subarray(from, to), from));
  return copy;
}

/** Gives a function to await at each pause. It lets the page draw and answer, if a slice of time is up. */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  let started = performance.now();
  return async () => {
    if (performance.now() - started < SLICE_MS) return;
    // A timer would be put off by a second in a tab that is out of sight.
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(null);
    });
    port1.close();
    signal?.throwIfAborted();
    started = performance.now();
  };
}

/** Does the work a slice at a time. Aborting rejects with the signal's reason. */
export async function inSlices<Result>(work: Sliced<Result>, signal?: AbortSignal): Promise<Result> {
  const pause = pacer(signal);
  let step = work.next();
  for (; !step.done; step = work.next()) await pause();
  return step.value;
}
