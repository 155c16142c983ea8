import type { Progress } from "../api/index.ts";
import { fileWords } from "../locales/files.ts";
import { tableWords } from "../locales/table.ts";
import { settleBlankRows } from "./blank-rows.ts";
import { gapTest } from "./cells.ts";
import { type Collected, Collector, PREVIEW_ROWS } from "./collector.ts";
import { checkFileSize } from "./decode.ts";
import { detectEncoding } from "./encoding.ts";
import { formatOf, unusedOptions } from "./format.ts";
import { readLabelled } from "./labelled.ts";
import { isLabelled, surveyLabels } from "./labelled-layout.ts";
import { detectLayout, peekSample } from "./layout.ts";
import { LIMITS } from "./limits.ts";
import { countLines, Lines } from "./lines.ts";
import { isSpacer } from "./names.ts";
import { excerpt, note, refusal } from "./refusal.ts";
import { Scan } from "./scan.ts";
import { checkTableSize } from "./size.ts";
import type { Column, ReadOptions, Table } from "./types.ts";

export function checkOptions({ delimiter = "" }: ReadOptions): void {
  if (delimiter.length <= 1 && !/[\d"\r\n\ufeff]/.test(delimiter)) return;
  throw refusal("delimiter", "option", tableWords.badDelimiter, { text: excerpt(delimiter) });
}

/** Separators at the ends of the lines leave columns with no name and nothing in them. */
function withoutTrailing(columns: Column[]): Column[] {
  return columns.slice(0, Math.max(1, columns.findLastIndex((column) => !isSpacer(column)) + 1));
}

type Contents = Collected & Pick<Table, "delimiter" | "headerLine"> & { blankRows: readonly number[] };

function readRows(lines: Lines, lineCount: number, options: ReadOptions & Progress): Contents {
  const layout = detectLayout(lines, options);
  const capacity = Math.max(0, lineCount - layout.firstDataLine + 1);
  const scan = new Scan(layout, options, new Collector(layout.headings, capacity, options));
  const read = scan.read(lines, capacity, options.onProgress);
  const { delimiter, headerLine } = layout;
  return {
    ...read,
    notes: [...layout.notes, ...read.notes],
    delimiter,
    headerLine,
    blankRows: scan.blankRows,
  };
}

/** Whether the lines are a table, and no log of labelled values. A chosen separator or line of names says so. */
export function isPlain(sample: readonly string[], { delimiter, headerLine, missing }: ReadOptions): boolean {
  return delimiter !== undefined || Boolean(headerLine) || !isLabelled(sample, gapTest(missing));
}

function readBody(bytes: Uint8Array, encoding: string, options: ReadOptions & Progress): Contents {
  const lines = new Lines(bytes, encoding);
  if (lines.peek() === undefined) throw refusal("file", "empty", fileWords.empty);
  const [sample, isGap] = [peekSample(lines), gapTest(options.missing)];
  const lineCount = countLines(bytes, encoding);
  if (isPlain(sample, options)) return readRows(lines, lineCount, options);
  checkTableSize(lineCount, 1);
  const layout = surveyLabels(new Lines(bytes, encoding), sample, isGap);
  return { ...readLabelled(lines, layout, lineCount, options), delimiter: "", headerLine: 0, blankRows: [] };
}

/**
 * Reads a table of measurements in text, as people, spreadsheets and loggers save them. A fault in one
 * column is kept with it, and refuses only a choice of that column.
 */
export function readTable(bytes: Uint8Array, options: ReadOptions & Progress = {}): Table {
  checkFileSize(bytes.length, LIMITS.tableBytes);
  checkOptions(options);
  const format = formatOf(bytes);
  if (format !== "text") throw refusal("file", "format", tableWords.notText);
  const encoding = detectEncoding(bytes, options.encoding);
  const { blankRows, ...body } = readBody(bytes, encoding.name, options);
  const guess = encoding.guessed
    ? [note("encoding", tableWords.guessedEncoding, { encoding: encoding.name }, "encoding")]
    : [];
  const read: Table = {
    ...body,
    format,
    columns: withoutTrailing(body.columns),
    notes: [...unusedOptions(options, ["sheet"]), ...guess, ...body.notes],
    encoding: encoding.name,
  };
  const table = options.blankRows ? read : settleBlankRows(read, blankRows);
  return { ...table, preview: table.preview.slice(0, Math.min(PREVIEW_ROWS, table.lines.length)) };
}
