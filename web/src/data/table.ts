import type { Progress } from "../api/index.ts";
import { fileWords } from "../locales/files.ts";
import { tableWords } from "../locales/table.ts";
import { settleBlankRows } from "./blank-rows.ts";
import { finishColumn, sharedMark } from "./column.ts";
import { checkFileSize } from "./decode.ts";
import { detectEncoding } from "./encoding.ts";
import { detectLayout } from "./layout.ts";
import { LIMITS } from "./limits.ts";
import { countLines, Lines } from "./lines.ts";
import { excerpt, note, refusal } from "./refusal.ts";
import { PREVIEW_ROWS, Scan } from "./scan.ts";
import type { Column, ReadOptions, Table } from "./types.ts";

function checkOptions({ delimiter = "" }: ReadOptions): void {
  if (delimiter.length <= 1 && !/[\d"\r\n\ufeff]/.test(delimiter)) return;
  throw refusal("delimiter", "option", tableWords.badDelimiter, { text: excerpt(delimiter) });
}

function checkSize(rows: number, columns: number): void {
  if (rows > LIMITS.rows) throw refusal("file", "limit", tableWords.tooManyRows, { limit: LIMITS.rows });
  if (rows * columns <= LIMITS.cells) return;
  throw refusal("file", "limit", tableWords.tooManyCellsInAll, { rows, columns, limit: LIMITS.cells });
}

/** Separators at the ends of the lines leave columns with no name and nothing in them. */
function withoutTrailing(columns: Column[]): Column[] {
  return columns.slice(
    0,
    Math.max(1, columns.findLastIndex(({ name, kind }) => name || kind !== "empty") + 1),
  );
}

/**
 * Reads a table of measurements, as people and spreadsheets save them. A fault in one column is kept
 * with it, and refuses only a choice of that column.
 */
export function readTable(bytes: Uint8Array, options: ReadOptions & Progress = {}): Table {
  checkFileSize(bytes.length, LIMITS.tableBytes);
  checkOptions(options);
  const encoding = detectEncoding(bytes, options.encoding);
  const lines = new Lines(bytes, encoding.name);
  if (lines.peek() === undefined) throw refusal("file", "empty", fileWords.empty);
  const layout = detectLayout(lines, options);
  const capacity = countLines(bytes, encoding.name) - layout.firstDataLine + 1;
  checkSize(capacity, layout.headings.length);

  const scan = new Scan(layout, options, Math.max(0, capacity));
  scan.read(lines, options.onProgress);
  const { delimiter, headerLine } = layout;
  const context = { options, delimiter, lines: scan.lines, sharedMark: sharedMark(scan.builders) };
  const columns = layout.headings.flatMap((heading, index) => {
    const builder = scan.builders[index];
    return builder ? finishColumn(builder, heading, index, context) : [];
  });
  const guess = encoding.guessed
    ? [note("encoding", tableWords.guessedEncoding, { encoding: encoding.name }, "encoding")]
    : [];
  const read: Table = {
    columns: withoutTrailing(columns),
    lines: scan.lines,
    preview: scan.preview,
    notes: [...guess, ...layout.notes, ...scan.notes()],
    encoding: encoding.name,
    delimiter,
    headerLine,
  };
  const table = options.blankRows ? read : settleBlankRows(read, scan.blankRows);
  return { ...table, preview: table.preview.slice(0, Math.min(PREVIEW_ROWS, table.lines.length)) };
}

/** `readTable` for a file in the page. One that is too large is refused unread. */
export async function readTableFile(file: Blob, options: ReadOptions & Progress = {}): Promise<Table> {
  checkFileSize(file.size, LIMITS.tableBytes);
  return readTable(new Uint8Array(await file.arrayBuffer()), options);
}
