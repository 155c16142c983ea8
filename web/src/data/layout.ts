import { tableWords } from "../locales/table.ts";
import { type Aligner, aligner } from "./aligned.ts";
import { type Body, describeBody } from "./body.ts";
import { gapTest, isComment, isValue } from "./cells.ts";
import { detectDelimiter } from "./delimiter.ts";
import { chosenHeader, findHeader, type Header, headingsOf } from "./header.ts";
import { LIMITS } from "./limits.ts";
import type { Lines } from "./lines.ts";
import { note, quoteRow, refusal } from "./refusal.ts";
import { splitRows } from "./rows.ts";
import type { Heading, Note, ReadOptions, TextRow } from "./types.ts";

const SAMPLE = { rows: 400, lines: 20_000, characters: 3e5 };
const SEP_LINE = /^"?sep=(.|\\t)"?[\s,;]*$/i;
const COMMENT_MARK = /^\s*[#%]+(?![,;\t])/;

/** Where the data lie in a file. */
export interface Layout {
  delimiter: string;
  headings: Heading[];
  body: Body;
  headerLine: number;
  firstDataLine: number;
  /** Present where spaces separate the columns. */
  align?: Aligner;
  notes: Note[];
}

function peekSample(lines: Lines): string[] {
  const sample: string[] = [];
  let [rows, characters] = [0, 0];
  while (rows < SAMPLE.rows && sample.length < SAMPLE.lines && (characters < SAMPLE.characters || rows < 8)) {
    const line = lines.peek(sample.length);
    if (line === undefined) break;
    sample.push(line);
    if (line.trim() === "" || isComment(line)) continue;
    rows += 1;
    characters += line.length;
  }
  return sample;
}

function uncomment(text: string): string {
  return text.replace(COMMENT_MARK, (mark) => " ".repeat(mark.length));
}

/** NumPy and gnuplot put the names in a comment just above the data. */
function commentedNames(
  text: string,
  line: number,
  delimiter: string,
  body: Body,
  place: (row: TextRow) => TextRow,
): TextRow | undefined {
  const [names] = COMMENT_MARK.test(text) ? splitRows([uncomment(text)], line, delimiter).map(place) : [];
  return names?.cells.length === body.width && !names.cells.some(isValue) ? names : undefined;
}

function checkWidth(count: number): void {
  if (count <= LIMITS.columns) return;
  throw refusal("file", "limit", tableWords.tooManyColumns, { count, limit: LIMITS.columns });
}

/** R writes no name above its column of quoted row numbers. */
function nameRowNumbers({ names }: Header, body: Body): void {
  const numbered = body.rows.every((row) => /^"\d+"[ \t][^"]/.test(row.text));
  if (numbered && names?.cells.length === body.width - 1) names.cells.unshift("");
}

function describeHeader({ names, units }: Header, skipped: readonly TextRow[]): Note[] {
  const [first] = skipped;
  const notes = [
    first &&
      note(
        "preamble",
        names ? tableWords.aboveNames : tableWords.preamble,
        { count: skipped.length, ...quoteRow(names ?? first) },
        "headerLine",
      ),
    !names && note("no-header", tableWords.noHeader, {}, "headerLine"),
    names?.cells.some(isValue) &&
      note("numbered-header", tableWords.numberedHeader, quoteRow(names), "headerLine"),
    units && note("units", tableWords.unitsRow, quoteRow(units)),
  ];
  return notes.filter((entry) => typeof entry === "object");
}

/** Works out the layout from the first lines. It takes no line of data from `lines`. */
export function detectLayout(lines: Lines, options: ReadOptions): Layout {
  const isGap = gapTest(options.missing);
  const declared = SEP_LINE.exec(lines.peek() ?? "")?.[1]?.replace("\\t", "\t");
  if (declared !== undefined) lines.take();
  while (lines.number + 1 < (options.headerLine ?? 0) && lines.take() !== undefined);
  const firstLine = lines.number + 1;
  const sample = peekSample(lines);
  if (options.headerLine && sample[0]) sample[0] = uncomment(sample[0]);

  const known = options.delimiter ?? declared;
  const { delimiter, notes } =
    known === undefined ? detectDelimiter(sample, firstLine, isGap) : { delimiter: known, notes: [] };
  const split = splitRows(sample, firstLine, delimiter);
  const body = describeBody(split, options.missing);
  if (body.width === 0) throw refusal("file", "empty", tableWords.noData);
  checkWidth(body.width);
  const align = delimiter === " " ? aligner(body) : undefined;
  const place = (row: TextRow): TextRow =>
    row.cells.length === body.width ? row : { ...row, cells: align?.(row.text) ?? row.cells };
  const rows = split.map((row) => (body.rows.includes(row) ? row : place(row)));

  const header =
    options.headerLine === undefined ? findHeader(rows, body) : chosenHeader(rows, options.headerLine, body);
  const last = header.block.at(-1);
  const below = rows.find((row) => row.line > (last?.line ?? 0));
  if (below && options.headerLine === undefined) {
    header.names ??= commentedNames(
      sample[below.line - 1 - firstLine] ?? "",
      below.line - 1,
      delimiter,
      body,
      place,
    );
  }
  nameRowNumbers(header, body);

  const { names, units } = header;
  if (names && align && names.cells.length !== body.width) {
    throw refusal("delimiter", "ambiguous", tableWords.headerUnaligned, {
      ...quoteRow(names),
      width: body.width,
    });
  }
  const width = names?.cells.length ?? body.width;
  checkWidth(width);
  const skipped = rows.filter((row) => row.line <= (last?.line ?? 0) && row !== names && row !== units);
  // Directly under the header, an empty row is already data.
  const underHeader = names && last ? last.line + last.cells.join().split("\n").length : undefined;
  return {
    delimiter,
    headings: headingsOf(header, width),
    body,
    headerLine: names?.line ?? 0,
    firstDataLine: underHeader ?? below?.line ?? firstLine,
    align,
    notes: [...notes, ...describeHeader(header, skipped)],
  };
}
