// Wasm reads a JavaScript value one property at a time, at some 100 ns each. So the matrices of a model are
// copied into one typed array first. Whatever is not plainly a matrix of finite numbers is left for the crate to judge.

/** The fields that hold a matrix, or one a row, in `MATRIX_FIELDS` of the crate's `wasm/packed.rs` and in that order. */
const MATRIX_FIELDS = ["F", "A", "B", "G", "H", "Q", "R", "P0"];
/** Larger fields take the slow way, on which the crate holds them to its limits. */
const MOST_VALUES = 4_000_000;
const MOST_ROWS = 256;

/** Small models share this, as a new typed array costs more than filling it. */
const shared = new Float64Array(1024);

interface Field {
  index: number;
  /** 0 for one matrix. */
  count: number;
  rows: number;
  columns: number;
  matrices: unknown[];
}

function lengthOf(list: unknown): number {
  return Array.isArray(list) ? list.length : 0;
}

function measure(value: unknown, index: number): Field | undefined {
  if (!Array.isArray(value)) return undefined;
  const count = Array.isArray(value[0]?.[0]) ? value.length : 0;
  const matrices: unknown[] = count > 0 ? value : [value];
  const [rows, columns] = [lengthOf(matrices[0]), lengthOf((matrices[0] as unknown[])[0])];
  const fits = Math.max(rows, columns) <= MOST_ROWS && rows * columns * matrices.length <= MOST_VALUES;
  return columns > 0 && fits ? { index, count, rows, columns, matrices } : undefined;
}

/** Writes a field from `start` on, and gives its end. If it is not what its first row promised, that is `start`. */
function write({ index, count, rows, columns, matrices }: Field, out: Float64Array, start: number): number {
  let at = start;
  for (const number of [index, count, rows, columns]) out[at++] = number;
  for (let t = 0; t < Math.max(count, 1); t++) {
    const matrix = matrices[t];
    if (!Array.isArray(matrix) || matrix.length !== rows) return start;
    for (let i = 0; i < rows; i++) {
      const row: unknown = matrix[i];
      if (!Array.isArray(row) || row.length !== columns) return start;
      for (let j = 0; j < columns; j++) {
        const entry: unknown = row[j];
        if (typeof entry !== "number" || !Number.isFinite(entry)) return start;
        out[at + j * rows + i] = entry;
      }
    }
    at += rows * columns;
  }
  return at;
}

let isPacking = false;

/** A model less its matrices, and those: for each its index, count, rows and columns, and its entries column by column. */
export function packMatrices(model: unknown): [rest: unknown, matrices: Float64Array] {
  // A getter in the model could start another call, which must not write over this one's numbers.
  if (typeof model !== "object" || model === null || Array.isArray(model) || isPacking) {
    return [model, shared.subarray(0, 0)];
  }
  isPacking = true;
  try {
    const entries = Object.entries(model).map(([name, value]) => {
      const index = MATRIX_FIELDS.indexOf(name);
      return { name, value, field: index < 0 ? undefined : measure(value, index) };
    });
    const sizeOf = (field?: Field): number =>
      field ? 4 + field.rows * field.columns * field.matrices.length : 0;
    const size = entries.reduce((sum, { field }) => sum + sizeOf(field), 0);
    const out = size <= shared.length ? shared : new Float64Array(size);
    let end = 0;
    const rest = entries.filter(({ field }) => {
      const start = end;
      end = field ? write(field, out, start) : start;
      return end === start;
    });
    return [Object.fromEntries(rest.map(({ name, value }) => [name, value])), out.subarray(0, end)];
  } finally {
    isPacking = false;
  }
}
