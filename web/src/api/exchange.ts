/** A stream's own patch of wasm memory. A plain sample goes in through it, and its row comes out, with no copy. */
export class Exchange {
  /** What the last sample had beside y, u and v. */
  hasSd = false;
  time: number | undefined;
  /** Where the row begins. */
  readonly firstResult: number;
  readonly #memory: WebAssembly.Memory;
  readonly #address: number;
  readonly #length: number;
  readonly #y: number;
  readonly #u: number;
  readonly #v: number;
  #view = new Float64Array(0);

  constructor(memory: WebAssembly.Memory, [address = 0, length = 0, y = 0, u = 0, v = 0]: Iterable<number>) {
    this.#memory = memory;
    this.#address = address;
    this.#length = length;
    this.#y = y;
    this.#u = u;
    this.#v = v;
    this.firstResult = 2 * y + u + v;
  }

  view(): Float64Array {
    // Growing the memory empties every view of it.
    if (this.#view.length === 0)
      this.#view = new Float64Array(this.#memory.buffer, this.#address, this.#length);
    return this.#view;
  }

  /** Writes a sample, and says whether it was plain. Any other takes the way on which the crate can judge it. */
  write(sample: unknown): boolean {
    const view = this.view();
    this.hasSd = false;
    this.time = undefined;
    if (Array.isArray(sample) || sample instanceof Float64Array) {
      return this.#u + this.#v === 0 && copy(sample, this.#y, view, 0);
    }
    if (typeof sample !== "object" || sample === null) return false;
    for (const name in sample) {
      if (name !== "y" && name !== "u" && name !== "v" && name !== "sd" && name !== "time") return false;
    }
    const { y, u, v, sd, time } = sample as Record<string, unknown>;
    if (time !== undefined && typeof time !== "number") return false;
    this.hasSd = sd !== undefined;
    this.time = time;
    return (
      copy(y, this.#y, view, 0) &&
      (u === undefined ? this.#u === 0 : copy(u, this.#u, view, this.#y)) &&
      (v === undefined ? this.#v === 0 : copy(v, this.#v, view, this.#y + this.#u)) &&
      (sd === undefined || copy(sd, this.#y, view, this.#y + this.#u + this.#v))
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
