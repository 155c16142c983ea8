import { tableWords } from "../locales/table.ts";
import { type Aligner, aligner } from "./aligned.ts";
import { type Body, describeBody, usedWidth } from "./body.ts";
import { gapTest, isComment, isValue } from "./cells.ts";
import { detectDelimiter } from "./delimiter.ts";
import { chosenHeader, findHeader, type Header, headingsOf, namesAbove, withUnits } from "./header.ts";
import type { Lines } from "./lines.ts";
import { findSuffixes, unitOf, withoutSuffixes } from "./quantities.ts";
import { note, quoteRow, refusal } from "./refusal.ts";
import { splitRows } from "./rows.ts";
import { widenHeader } from "./short-header.ts";
import { checkWidth } from "./size.ts";
import { stampRewriter } from "./stamps.ts";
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
  /** What follows every number of each column, such as its unit. Empty if no column has any. */
  suffixes: string[];
  /** How many cells a row needs to be complete. */
  fullLength: number;
  /** Present where spaces separate the columns. */
  align?: Aligner;
  /** What each line goes through before it is split. */
  rewrite?: (line: string) => string;
  notes: Note[];
}

/** The first lines, enough to judge the file by. It takes none of them from `lines`. */
export function peekSample(lines: Lines): string[] {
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

/** The chosen line of names may be a comment, and then so may a row of units under it. */
function uncommentHeader(sample: string[]): void {
  const [names = "", next = ""] = sample;
  const words = (text: string): number =>
    uncomment(text)
      .trim()
      .split(/[\s,;]+/).length;
  if (COMMENT_MARK.test(names) && !/\d/.test(next) && words(next) === words(names))
    sample[1] = uncomment(next);
  if (names) sample[0] = uncomment(names);
}

/** NumPy and gnuplot put the names in a comment just above the data. Buoys put units in a second one. */
function commentedHeader(
  sample: readonly string[],
  firstLine: number,
  dataLine: number,
  body: Body,
  split: (text: string, line: number) => TextRow | undefined,
): Header | undefined {
  const [above, last] = [dataLine - 2, dataLine - 1].map((line) => {
    const text = sample[line - firstLine] ?? "";
    const row = COMMENT_MARK.test(text) ? split(uncomment(text), line) : undefined;
    return row?.cells.length === body.width && !row.cells.some(isValue) ? row : undefined;
  });
  if (!last) return undefined;
  const hasUnits = above && namesAbove(last, [above, last], body.width) === above;
  return hasUnits ? withUnits(above, [above, last], body) : { names: last, block: [] };
}

/** R writes no name above its column of quoted row numbers. */
function nameRowNumbers({ names }: Header, body: Body): void {
  const numbered = body.rows.every((row) => /^"\d+"[ \t][^"]/.test(row.text));
  if (numbered && names?.cells.length === body.width - 1) names.cells.unshift("");
}

function withSuffix(heading: Heading, suffix = ""): Heading {
  return unitOf(suffix) ? { ...heading, unit: unitOf(suffix) } : heading;
}

/** A row needs a cell for each name, but not for a setting whose one value stands in the header. */
function fullLength({ names, block }: Header, width: number, body: Body): number {
  if (!names) return width;
  const isSetting = (column: number): boolean =>
    column >= usedWidth(body) && block.some((row) => row !== names && isValue(row.cells[column] ?? ""));
  return names.cells.findLastIndex((name, column) => name !== "" && !isSetting(column)) + 1;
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
  const rewrite =
    (options.delimiter ?? declared) === undefined ? stampRewriter(peekSample(lines)) : undefined;
  if (rewrite) lines.rewrite(rewrite);
  const sample = peekSample(lines);
  if (options.headerLine) uncommentHeader(sample);

  const known = options.delimiter ?? declared;
  const { delimiter, notes } =
    known === undefined ? detectDelimiter(sample, firstLine, isGap) : { delimiter: known, notes: [] };
  const written = splitRows(sample, firstLine, delimiter);
  const suffixes = findSuffixes(written, isGap);
  const split = written.map((row) => withoutSuffixes(row, suffixes, isGap));
  const body = describeBody(split, options.missing);
  if (body.width === 0) throw refusal("file", "empty", tableWords.noData);
  checkWidth(body.width);
  const align = delimiter === " " ? aligner(body) : undefined;
  const place = (row: TextRow): TextRow =>
    row.cells.length === body.width ? row : { ...row, cells: align?.(row.text) ?? row.cells };
  const rows = split.map((row) => (body.rows.includes(row) ? row : place(row)));

  const found =
    options.headerLine === undefined ? findHeader(rows, body) : chosenHeader(rows, options.headerLine, body);
  const header = { ...found };
  const last = found.block.at(-1);
  const below = rows.find((row) => row.line > (last?.line ?? 0));
  if (below && !found.names && options.headerLine === undefined) {
    const splitOne = (text: string, line: number): TextRow | undefined =>
      splitRows([text], line, delimiter).map(place)[0];
    const commented = commentedHeader(sample, firstLine, below.line, body, splitOne);
    if (commented) Object.assign(header, commented, { block: [...found.block, ...commented.block] });
  }
  nameRowNumbers(header, body);
  const commaInDoubt = delimiter === "," && options.delimiter === undefined && options.decimal === undefined;
  const widened = widenHeader(header, rows, body, commaInDoubt);

  // After a latitude or a longitude, S or W is its sign and no unit.
  header.names?.cells.forEach((name, column) => {
    if (/^(?:lat|lon|lng)/i.test(name) && /^°?[SW]$/.test(suffixes[column] ?? "")) suffixes[column] = "";
  });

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
    headings: headingsOf(header, width).map((heading, column) => withSuffix(heading, suffixes[column])),
    suffixes,
    fullLength: fullLength(header, width, body),
    body,
    headerLine: names?.line ?? 0,
    firstDataLine: underHeader ?? below?.line ?? firstLine,
    align,
    rewrite,
    notes: [...notes, ...describeHeader(header, skipped), ...widened],
  };
}
