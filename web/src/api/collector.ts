import type { Instance } from "./instance.ts";

/**
 * Builds results from numbers that lie in wasm's memory. The crate's `wasm/collector.rs` calls its methods.
 *
 * Every channel has a buffer of its own, although making one takes longer than all else here: a caller may
 * transfer it, or view the whole of it.
 */
export class Collector {
  readonly #instance: Instance;
  /** An earlier result, whose arrays are taken over where their lengths fit. */
  readonly #reuse: Record<string, unknown> | undefined;
  /** An array that `reuse` holds twice must not serve two channels. */
  readonly #reused: Set<Float64Array> | undefined;
  #result: Record<string, unknown> = {};
  #rows = 0;
  /** The channels that wait for more rows, in the order in which they were added. */
  readonly #waiting: Float64Array[] = [];
  /** The trace under way, its columns if its rows are matrices, and what `reuse` has under its name. */
  #trace: unknown[] = [];
  #columns = 0;
  #old: unknown;

  constructor(instance: Instance, reuse?: unknown) {
    this.#instance = instance;
    if (typeof reuse !== "object" || reuse === null) return;
    this.#reuse = reuse as Record<string, unknown>;
    this.#reused = new Set();
  }

  /** Begins a result of so many rows. */
  begin(rows: number): object {
    this.#rows = rows;
    this.#result = {};
    return this.#result;
  }

  /** Begins a trace of so many channels. `columns` is 0 unless its rows are matrices. */
  addTrace(name: string, channels: number, columns: number): void {
    this.#trace = new Array(columns > 0 ? channels / columns : channels);
    this.#columns = columns;
    this.#old = this.#reuse?.[name];
    this.#result[name] = this.#trace;
  }

  /** Adds a channel to that trace. Its first rows are so many numbers from place `start` in memory. */
  addChannel(index: number, start: number, count: number): void {
    const columns = this.#columns;
    if (columns === 0) {
      this.#trace[index] = this.#channel(itemOf(this.#old, index), start, count);
      return;
    }
    const [i, j] = [Math.floor(index / columns), index % columns];
    if (j === 0) this.#trace[i] = new Array(columns);
    (this.#trace[i] as unknown[])[j] = this.#channel(itemOf(itemOf(this.#old, i), j), start, count);
  }

  /** Writes more rows of a channel that was added without all of its own. */
  append(channel: number, row: number, start: number, count: number): void {
    this.#waiting[channel]?.set(this.#instance.numbers().subarray(start, start + count), row);
  }

  #channel(old: unknown, start: number, count: number): Float64Array {
    const fits = old instanceof Float64Array && old.length === this.#rows && !this.#reused?.has(old);
    if (!fits && count === this.#rows) return this.#instance.numbers().slice(start, start + count);
    const channel = fits ? old : new Float64Array(this.#rows);
    if (fits) this.#reused?.add(old);
    if (count < this.#rows) this.#waiting.push(channel);
    channel.set(this.#instance.numbers().subarray(start, start + count));
    return channel;
  }
}

function itemOf(list: unknown, index: number): unknown {
  return Array.isArray(list) ? list[index] : undefined;
}
