// Wasm reads a JavaScript value one property at a time, at some 100 ns each. So a model is written into one typed
// array first, which the crate's `wasm/packed.rs` reads. Nothing is judged here: every refusal is the crate's.

/** Each value begins with one of these. */
const NULL = 0;
const FLAG = 1;
const NUMBER = 2;
/** Its length, and its UTF-16 units. */
const TEXT = 3;
/** Its length, and its items. */
const LIST = 4;
/** Its number of fields, and for each a text and a value. */
const OBJECT = 5;
/** Their count, rows and columns, and then the entries of each, column by column. */
const MATRICES = 6;

/** The fields that may hold a matrix a row. */
const LISTED_FIELDS = new Set(["F", "A", "B", "G", "H", "Q", "R"]);
/** A larger or deeper field takes the slow way, on which the crate holds it to its limits. */
const MOST_VALUES = 4_000_000;
const MOST_ROWS = 256;
const MOST_DEPTH = 8;
/** The array is kept for the next call, as a new one costs more than filling it. A longer one may be collected. */
const MOST_KEPT = 65_536;
const FIRST_LENGTH = 1024;

class Packer {
  numbers = new Float64Array(FIRST_LENGTH);
  end = 0;
  /** How many more values may be written, lists of matrices aside. */
  valuesLeft = 0;

  /** Makes room for so many more numbers. */
  reserve(count: number): Float64Array {
    if (this.end + count > this.numbers.length) {
      const written = this.numbers.subarray(0, this.end);
      this.numbers = new Float64Array(2 * (this.end + count + FIRST_LENGTH));
      this.numbers.set(written);
    }
    return this.numbers;
  }

  pair(tag: number, number: number): true {
    const numbers = this.reserve(2);
    numbers[this.end++] = tag;
    numbers[this.end++] = number;
    return true;
  }

  /** Begins a value of so many parts. Like the methods below, it gives false where a value cannot be packed. */
  open(tag: number, length: number): boolean {
    if (!(length >= 0 && length <= this.valuesLeft && Number.isInteger(length))) return false;
    this.valuesLeft -= length;
    return this.pair(tag, length);
  }

  text(text: string): boolean {
    if (!this.open(TEXT, text.length)) return false;
    const numbers = this.reserve(text.length);
    for (let i = 0; i < text.length; i++) numbers[this.end++] = text.charCodeAt(i);
    return true;
  }

  value(value: unknown, depth: number): boolean {
    if (typeof value === "number") return this.pair(NUMBER, value);
    if (typeof value === "string") return this.text(value);
    if (typeof value === "boolean") return this.pair(FLAG, Number(value));
    if (value === null || value === undefined) return this.pair(NULL, 0);
    if (typeof value !== "object" || depth > MOST_DEPTH) return false;
    if (Array.isArray(value) || ArrayBuffer.isView(value)) return this.list(value as unknown[], depth);
    const names = Object.keys(value);
    if (!this.open(OBJECT, names.length)) return false;
    for (const name of names) {
      if (!(this.text(name) && this.value(value[name as keyof object], depth + 1))) return false;
    }
    return true;
  }

  list(items: unknown[], depth: number): boolean {
    const { length } = items;
    if (!this.open(LIST, length)) return false;
    for (let i = 0; i < length; i++) {
      const item = items[i];
      if (typeof item === "number") this.pair(NUMBER, item);
      else if (!this.value(item, depth + 1)) return false;
    }
    return true;
  }

  /** Writes nothing, unless the value is a list of matrices of one size with finite entries. */
  matrices(list: unknown): boolean {
    if (!(Array.isArray(list) && Array.isArray(list[0]) && Array.isArray(list[0][0]))) return false;
    const [count, rows, columns] = [list.length, list[0].length, list[0][0].length];
    const size = count * rows * columns;
    if (!(size > 0 && size <= MOST_VALUES && Math.max(rows, columns) <= MOST_ROWS)) return false;
    const numbers = this.reserve(4 + size);
    numbers.set([MATRICES, count, rows, columns], this.end);
    for (let t = 0, at = this.end + 4; t < count; t++, at += rows * columns) {
      if (!writeMatrix(list[t], rows, columns, numbers, at)) return false;
    }
    this.end += 4 + size;
    return true;
  }
}

function writeMatrix(matrix: unknown, rows: number, columns: number, out: Float64Array, at: number): boolean {
  if (!Array.isArray(matrix) || matrix.length !== rows) return false;
  for (let i = 0; i < rows; i++) {
    const row: unknown = matrix[i];
    if (!Array.isArray(row) || row.length !== columns) return false;
    for (let j = 0; j < columns; j++) {
      const entry: unknown = row[j];
      if (typeof entry !== "number" || !Number.isFinite(entry)) return false;
      out[at + j * rows + i] = entry;
    }
  }
  return true;
}

let spare: Packer | WeakRef<Packer> | undefined;

/**
 * A model's fields, each as a text and a value, and those that could not be packed, if any. The numbers are good
 * until the next call.
 */
export function packModel(model: unknown): { packed: Float64Array; rest: unknown } {
  if (typeof model !== "object" || model === null || Array.isArray(model)) {
    return { packed: new Float64Array(0), rest: model };
  }
  // A getter in the model could start another call, which must not write over this one's numbers.
  const packer = (spare instanceof WeakRef ? spare.deref() : spare) ?? new Packer();
  spare = undefined;
  packer.end = 0;
  packer.valuesLeft = MOST_VALUES;
  const rest: [string, unknown][] = [];
  for (const name of Object.keys(model)) {
    const value: unknown = model[name as keyof object];
    const start = packer.end;
    if (packer.text(name) && ((LISTED_FIELDS.has(name) && packer.matrices(value)) || packer.value(value, 1)))
      continue;
    packer.end = start;
    rest.push([name, value]);
  }
  spare = packer.numbers.length <= MOST_KEPT ? packer : new WeakRef(packer);
  const isWhole = rest.length === 0 && packer.end > 0;
  return {
    packed: packer.numbers.subarray(0, packer.end),
    rest: isWhole ? undefined : Object.fromEntries(rest),
  };
}
