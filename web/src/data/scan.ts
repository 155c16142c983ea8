import { tableWords } from "../locales/table.ts";
import { isComment } from "./cells.ts";
import { type CellKind, ColumnBuilder } from "./column-builder.ts";
import type { Layout } from "./layout.ts";
import type { Lines } from "./lines.ts";
import { parseNumeral } from "./numbers.ts";
import { excerpt, note, quoteRow, refusal } from "./refusal.ts";
import { takeRow } from "./rows.ts";
import type { Note, ReadOptions, TextRow } from "./types.ts";

export const PREVIEW_ROWS = 5;
const ROWS_A_REPORT = 1 << 14;
/** More rows of text than this below the data are no footer. */
const LONGEST_FOOTER = 30;
const SUMMARY =
  /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|std|stdev|sd|min|max|minimum|maximum|count|合计|总计|小计|总和|平均值?|均值|最[大小]值|标准差)(?: ?[:：])?$/i;

/** How often something happened, and where first. */
class Tally {
  count = 0;
  first?: TextRow;

  add(row: TextRow): void {
    this.count += 1;
    this.first ??= row;
  }

  get values(): { count: number; line: number; text: string } {
    return { count: this.count, ...quoteRow(this.first) };
  }
}

/** Reads the rows below the header into columns, and finds where the data end. */
export class Scan {
  readonly builders: ColumnBuilder[];
  readonly preview: string[][] = [];
  /** The rows in which every cell is empty. */
  readonly blankRows: number[] = [];

  readonly #layout: Layout;
  readonly #options: ReadOptions;
  readonly #lines: Uint32Array;
  readonly #kinds: CellKind[] = [];
  readonly #tallies = {
    comment: new Tally(),
    blank: new Tally(),
    short: new Tally(),
    long: new Tally(),
    broken: new Tally(),
  };
  #rows = 0;
  /** The rows from here on are blank or a footer, unless more data follow. */
  #end = 0;
  #footer = new Tally();
  #afterBlank = false;
  #fewestCells: number;
  /** A row whose cells do not fit the columns. It is a fault unless it lies in the footer. */
  #misfit?: { row: number; source: TextRow };

  constructor(layout: Layout, options: ReadOptions, capacity: number) {
    const gapNumbers = (options.missing ?? []).flatMap((mark) => parseNumeral(mark.trim())?.value ?? []);
    this.builders = layout.headings.map(() => new ColumnBuilder(capacity, layout.body.isGap, gapNumbers));
    this.#layout = layout;
    this.#options = options;
    this.#fewestCells = layout.body.width;
    this.#lines = new Uint32Array(capacity);
  }

  /** The line of each row of data. */
  get lines(): Uint32Array {
    return this.#lines.subarray(0, this.#end);
  }

  read(lines: Lines, onProgress?: (fraction: number) => void): void {
    const { delimiter, firstDataLine } = this.#layout;
    while (lines.number + 1 < firstDataLine && lines.take() !== undefined);
    for (let row = takeRow(lines, delimiter); row; row = takeRow(lines, delimiter)) {
      if (lines.number % ROWS_A_REPORT === 0) onProgress?.(lines.number / this.#lines.length);
      if (lines.number > row.line) this.#tallies.broken.add(row);
      if (isComment(row.text)) this.#skipComment(row);
      else if (row.cells.some(Boolean)) this.#addRow(row);
      else this.#addBlank(row);
      if (this.#misfit && this.#misfit.row < this.#end) throw this.#misfitFault(this.#misfit.source);
    }
    if (this.#end === 0) throw refusal("file", "empty", tableWords.noData);
  }

  notes(): Note[] {
    const { comment, blank, short, long, broken } = this.#tallies;
    const lastLine = this.lines.at(-1) ?? 0;
    const among = (tally: Tally): boolean => (tally.first?.line ?? Number.POSITIVE_INFINITY) <= lastLine;
    const notes = [
      among(comment) && note("comments", tableWords.comments, comment.values),
      among(blank) &&
        !this.#options.blankRows &&
        note("blank-skipped", tableWords.blankSkipped, blank.values, "blankRows"),
      among(short) && note("short-rows", tableWords.shortRows, short.values),
      among(long) && note("long-rows", tableWords.longRows, long.values),
      among(broken) && note("line-breaks", tableWords.lineBreaks, broken.values),
      this.#footer.count > 0 && note("footer", tableWords.footer, this.#footer.values),
    ];
    return notes.filter((entry) => entry !== false);
  }

  #misfitFault(row: TextRow): Error {
    const width = this.builders.length;
    const words = this.#layout.align ? tableWords.unaligned : tableWords.tooManyCells;
    return refusal("delimiter", "shape", words, { ...quoteRow(row), count: row.cells.length, width });
  }

  #skipComment(row: TextRow): void {
    if (!row.text.startsWith("```")) this.#tallies.comment.add(row);
  }

  #store(line: number, cells: readonly string[]): void {
    const row = this.#rows++;
    this.#lines[row] = line;
    for (let column = 0; column < this.builders.length; column++) {
      this.#kinds[column] = this.builders[column]?.add(row, cells[column] ?? "") ?? "gap";
    }
    if (row < 4 * PREVIEW_ROWS)
      this.preview.push(this.builders.map((_, column) => excerpt(cells[column] ?? "")));
  }

  #confirmData(): void {
    this.#end = this.#rows;
    if (this.#footer.count > 0) this.#footer = new Tally();
  }

  #addBlank(row: TextRow): void {
    const { blankRows } = this.#options;
    // pandas writes a gap in a one-column file as "".
    const marked = this.builders.length === 1 && row.text.includes('"');
    const mayBeGap = this.builders.length === 1 || row.cells.length > 1;
    this.#afterBlank = true;
    if (!marked && (blankRows ? blankRows === "skip" : !mayBeGap)) {
      this.#tallies.blank.add(row);
      return;
    }
    if (!marked) this.blankRows.push(this.#rows);
    this.#store(row.line, []);
    if ((marked || blankRows === "gap") && this.#footer.count === 0) this.#confirmData();
  }

  /** The cells of a row, one a column, or undefined if they cannot be told apart. */
  #fit(row: TextRow): string[] | undefined {
    const { headings, align } = this.#layout;
    const { cells } = row;
    this.#fewestCells = Math.min(this.#fewestCells, cells.length);
    if (cells.length === headings.length) return cells;
    if (align) return align(row.text);
    if (headings.slice(cells.length).some(({ name }) => name || !this.#layout.headerLine))
      this.#tallies.short.add(row);
    // Trailing separators are on every line or on none.
    if (cells.length > this.#fewestCells && cells[headings.length - 1]) this.#tallies.long.add(row);
    return cells.slice(headings.length).some(Boolean) ? undefined : cells;
  }

  /** Whether a row with text in it is a total or a remark, should no data follow it. */
  #mayBeFooter({ cells, text }: TextRow): boolean {
    const { numeric, rows } = this.#layout.body;
    const summarises = (row: readonly string[]): boolean =>
      row.some((cell) => cell.length < 16 && SUMMARY.test(cell));
    if (this.#end === 0 || this.#footer.count >= LONGEST_FOOTER) return false;
    if (summarises(cells)) return !summarises(this.preview[0] ?? []) || !summarises(rows[0]?.cells ?? []);
    const prose = /^[^\d\s]\S*\s+\S|[:：]/.test(cells[0] ?? "") || /^[-=_*]{4,}/.test(text);
    const setApart = this.#afterBlank || this.#footer.count > 0 || cells.length !== this.builders.length;
    const valued = this.#kinds.some((kind) => kind !== "text" && kind !== "gap");
    if (this.#kinds[0] !== "text" || (valued && cells.length <= this.builders.length)) return false;
    return numeric[0] ? prose || (setApart && numeric.length > 1) : setApart && !valued;
  }

  #addRow(row: TextRow): void {
    const cells = this.#fit(row);
    if (!cells) this.#misfit ??= { row: this.#rows, source: row };
    this.#store(row.line, cells ?? row.cells);
    if (this.#kinds.includes("text") && this.#mayBeFooter(row)) this.#footer.add(row);
    else this.#confirmData();
    this.#afterBlank = false;
  }
}
