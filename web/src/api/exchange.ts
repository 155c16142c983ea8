import type { Instance } from "./instance.ts";

/** A stream's own patches of wasm memory. A plain sample goes in through one, and its row comes out, with no copy. */
export class Exchange {
  /** What the last sample had beside y, u and v. */
  hasSd = false;
  time: number | undefined;
  /** Where the row begins among the instance's numbers. */
  readonly row: number;
  readonly #instance: Instance;
  readonly #start: number;
  readonly #y: number;
  readonly #u: number;
  readonly #v: number;

  constructor(instance: Instance, [start = 0, row = 0, y = 0, u = 0, v = 0]: Iterable<number>) {
    this.#instance = instance;
    this.#start = start;
    this.row = row;
    this.#y = y;
    this.#u = u;
    this.#v = v;
  }

  /** Writes a sample, and says whether it was plain. Any other takes the way on which the crate can judge it. */
  write(sample: unknown): boolean {
    const view = this.#instance.numbers();
    const start = this.#start;
    this.hasSd = false;
    this.time = undefined;
    if (typeof sample !== "object" || sample === null) return false;
    if (Array.isArray(sample) || ArrayBuffer.isView(sample)) {
      return this.#u + this.#v === 0 && copy(sample, this.#y, view, start);
    }
    for (const name in sample) {
      if (name !== "y" && name !== "u" && name !== "v" && name !== "sd" && name !== "time") return false;
    }
    const { y, u, v, sd, time } = sample as Record<string, unknown>;
    if (time !== undefined && typeof time !== "number") return false;
    this.hasSd = sd !== undefined;
    this.time = time;
    return (
      copy(y, this.#y, view, start) &&
      (u === undefined ? this.#u === 0 : copy(u, this.#u, view, start + this.#y)) &&
      (v === undefined ? this.#v === 0 : copy(v, this.#v, view, start + this.#y + this.#u)) &&
      (sd === undefined || copy(sd, this.#y, view, start + this.#y + this.#u + this.#v))
    );
  }
}

function copy(values: unknown, count: number, view: Float64Array, start: number): boolean {
  if (!(Array.isArray(values) || values instanceof Float64Array) || values.length !== count) return false;
  for (let i = 0; i < count; i++) {
    const value: unknown = values[i] ?? Number.NaN;
    if (typeof value !== "number") return false;
    view[start + i] = value;
  }
  // A getter could have grown the memory meanwhile.
  return view.length > 0;
}
