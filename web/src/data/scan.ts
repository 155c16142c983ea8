import { tableWords } from "../locales/table.ts";
import { fill } from "../locales/words.ts";
import { isComment, isValue } from "./cells.ts";
import type { Collected, Collector, RowSink } from "./collector.ts";
import type { CellKind } from "./column-builder.ts";
import { garbledAllowance } from "./garbled.ts";
import type { Layout } from "./layout.ts";
import { LINES_A_REPORT, type Lines } from "./lines.ts";
import { withoutSuffixes } from "./quantities.ts";
import { note, quoteRow, refusal } from "./refusal.ts";
import { takeRow } from "./rows.ts";
import { Tally } from "./tally.ts";
import type { Note, ReadOptions, TextRow } from "./types.ts";

/** More rows of text than this below the data are no footer. */
const LONGEST_FOOTER = 30;
const SUMMARY =
  /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|std|stdev|sd|min|max|minimum|maximum|count|合计|总计|小计|总和|平均值?|均值|最[大小]值|标准差)(?: ?[:：])?$/i;

/** Reads the rows below the header into columns, and finds where the data end. */
export class Scan<Sink extends RowSink> {
  /** The rows in which every cell is empty. */
  readonly blankRows: number[] = [];

  readonly #layout: Layout;
  readonly #options: ReadOptions;
  readonly #collector: Sink;
  readonly #tallies = {
    comment: new Tally<TextRow>(),
    blank: new Tally<TextRow>(),
    short: new Tally<TextRow>(),
    long: new Tally<TextRow>(),
    broken: new Tally<TextRow>(),
    /** Rows whose cells do not fit the columns. */
    misfit: new Tally<TextRow>(),
    /** Short rows that start with text where the others have a value. */
    fragment: new Tally<TextRow>(),
  };
  /** The rows from here on are blank or a footer, unless more data follow. */
  #end = 0;
  #footer = new Tally<TextRow>();
  #afterBlank = false;
  #fewestCells: number;

  constructor(layout: Layout, options: ReadOptions, collector: Sink) {
    this.#collector = collector;
    this.#layout = layout;
    this.#options = options;
    this.#fewestCells = layout.body.width;
  }

  /** How many of the rows so far are surely data. */
  get confirmed(): number {
    return this.#end;
  }

  add(row: TextRow): void {
    if (isComment(row.text)) this.#skipComment(row);
    else if (row.cells.some(Boolean)) this.#addRow(row);
    else this.#addBlank(row);
  }

  read(
    this: Scan<Collector>,
    lines: Lines,
    capacity: number,
    onProgress?: (fraction: number) => void,
  ): Collected {
    const { delimiter, firstDataLine } = this.#layout;
    const { misfit, broken } = this.#tallies;
    const hopeless = garbledAllowance(capacity) + LONGEST_FOOTER;
    while (lines.number + 1 < firstDataLine && lines.take() !== undefined);
    for (let row = takeRow(lines, delimiter); row; row = takeRow(lines, delimiter)) {
      if (lines.number % LINES_A_REPORT === 0) onProgress?.(lines.number / capacity);
      if (lines.number > row.line) broken.add(row);
      this.add(row);
      if (misfit.count > hopeless) throw this.#misfitFault();
    }
    if (this.#end === 0) throw refusal("file", "empty", tableWords.noData);
    const collected = this.#collector.finish(delimiter, this.#end);
    for (const tally of Object.values(this.#tallies)) tally.endAt(collected.lines.at(-1) ?? 0);
    this.checkGarbled();
    return { ...collected, notes: [...collected.notes, ...this.notes()] };
  }

  checkGarbled(): void {
    const { misfit, short, fragment } = this.#tallies;
    const { strict } = this.#options;
    if (misfit.count > (strict ? 0 : garbledAllowance(this.#end))) throw this.#misfitFault();
    const [cut] = [...short.rows, ...fragment.rows].sort((a, b) => a.line - b.line);
    if (strict && cut) throw refusal("file", "shape", tableWords.tooFewCells, quoteRow(cut));
  }

  notes(): Note[] {
    const { comment, blank, short, long, broken } = this.#tallies;
    const notes = [
      comment.count > 0 && note("comments", tableWords.comments, comment.values),
      blank.count > 0 &&
        !this.#options.blankRows &&
        note("blank-skipped", tableWords.blankSkipped, blank.values, "blankRows"),
      short.count > 0 && note("short-rows", tableWords.shortRows, { lines: short.lines }),
      long.count > 0 && note("long-rows", tableWords.longRows, long.values),
      broken.count > 0 && note("line-breaks", tableWords.lineBreaks, broken.values),
      this.#footer.count > 0 && note("footer", tableWords.footer, this.#footer.values),
    ];
    return notes.filter((entry) => entry !== false);
  }

  #misfitFault(): Error {
    const { align, headings } = this.#layout;
    const [row] = this.#tallies.misfit.rows;
    const values = { ...quoteRow(row), count: row?.cells.length ?? 0, width: headings.length };
    const cause = fill(align ? tableWords.unaligned : tableWords.tooManyCells, values);
    return refusal("delimiter", "shape", this.#options.strict ? cause : tableWords.tooManyGarbled, { cause });
  }

  #skipComment(row: TextRow): void {
    if (!row.text.startsWith("```")) this.#tallies.comment.add(row);
  }

  #confirmData(): void {
    this.#end = this.#collector.rows;
    if (this.#footer.count > 0) this.#footer = new Tally<TextRow>();
  }

  #addBlank(row: TextRow): void {
    const { blankRows } = this.#options;
    const oneColumn = this.#layout.headings.length === 1;
    // pandas writes a gap in a one-column file as "".
    const marked = oneColumn && row.text.includes('"');
    const mayBeGap = oneColumn || row.cells.length > 1;
    this.#afterBlank = true;
    if (!marked && (blankRows ? blankRows === "skip" : !mayBeGap)) {
      this.#tallies.blank.add(row);
      return;
    }
    if (!marked) this.blankRows.push(this.#collector.rows);
    this.#collector.add(row.line, []);
    if ((marked || blankRows === "gap") && this.#footer.count === 0) this.#confirmData();
  }

  /** The cells of a row, one a column, or undefined if they cannot be told apart. */
  #fit(row: TextRow): string[] | undefined {
    const { headings, align } = this.#layout;
    const { cells } = row;
    this.#fewestCells = Math.min(this.#fewestCells, cells.length);
    if (cells.length === headings.length) return cells;
    if (align) return align(row.text);
    if (cells.slice(headings.length).some(Boolean)) return undefined;
    // Trailing separators are on every line or on none.
    if (cells.length > this.#fewestCells && cells[headings.length - 1]) this.#tallies.long.add(row);
    return cells;
  }

  /** Whether a row with text in it is a total or a remark, should no data follow it. */
  #mayBeFooter({ cells, text }: TextRow, kinds: readonly CellKind[]): boolean {
    const { numeric, rows } = this.#layout.body;
    const width = this.#layout.headings.length;
    const summarises = (row: readonly string[]): boolean =>
      row.some((cell) => cell.length < 16 && SUMMARY.test(cell));
    if (this.#end === 0 || this.#footer.count >= LONGEST_FOOTER) return false;
    if (summarises(cells))
      return !summarises(this.#collector.preview[0] ?? []) || !summarises(rows[0]?.cells ?? []);
    const prose = /^[^\d\s]\S*\s+\S|[:：]/.test(cells[0] ?? "") || /^[-=_*]{4,}/.test(text);
    const setApart = this.#afterBlank || this.#footer.count > 0 || cells.length !== width;
    const valued = kinds.some((kind) => kind !== "text" && kind !== "gap");
    if (kinds[0] !== "text" || (valued && cells.length <= width)) return false;
    return numeric[0] ? prose || (setApart && numeric.length > 1) : setApart && !valued;
  }

  /** Tells values, gaps and text apart in cells that are not stored. */
  #roughKinds(cells: readonly string[]): CellKind[] {
    const { headings, body } = this.#layout;
    return cells
      .slice(0, headings.length)
      .map((cell) => (body.isGap(cell) ? "gap" : isValue(cell) ? "number" : "text"));
  }

  /** Stores a row, as a gap if it is garbled, and gives the kinds of its cells. */
  #store(row: TextRow): readonly CellKind[] {
    const { body, suffixes, fullLength } = this.#layout;
    const fitted = this.#fit(row);
    if (!fitted) {
      this.#tallies.misfit.add(row);
      this.#collector.addGarbled(row);
      return this.#roughKinds(row.cells);
    }
    const cells =
      suffixes.length > 0 ? withoutSuffixes({ ...row, cells: fitted }, suffixes, body.isGap).cells : fitted;
    const kinds = cells.length < fullLength ? this.#roughKinds(cells) : undefined;
    // A line that has lost its start has its other values in the wrong columns.
    if (kinds?.[0] === "text" && body.numeric[0] && cells.length < body.width) {
      this.#tallies.fragment.add(row);
      this.#collector.addGarbled(row, cells.slice(0, 1));
      return kinds;
    }
    if (kinds) this.#tallies.short.add(row);
    this.#collector.add(row.line, cells);
    return this.#collector.kinds;
  }

  #addRow(row: TextRow): void {
    const kinds = this.#store(row);
    if (kinds.includes("text") && this.#mayBeFooter(row, kinds)) this.#footer.add(row);
    else this.#confirmData();
    this.#afterBlank = false;
  }
}
