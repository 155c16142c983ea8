import { tableWords } from "../locales/table.ts";
import { gapTest } from "./cells.ts";
import { finishColumn, sharedMark } from "./column.ts";
import { type CellKind, ColumnBuilder } from "./column-builder.ts";
import { wordReader } from "./date-parts.ts";
import { listLines, NAMED_LINES, type Place } from "./garbled.ts";
import { parseNumeral } from "./numbers.ts";
import { excerpt, note } from "./refusal.ts";
import { checkTableSize } from "./size.ts";
import type { Column, Heading, Note, ReadOptions } from "./types.ts";

export const PREVIEW_ROWS = 5;

/** The part of a table that does not depend on the file's format. */
export interface Collected {
  columns: Column[];
  lines: Uint32Array;
  preview: string[][];
  notes: Note[];
}

/** What the readers of text hand their rows to. */
export type RowSink = Pick<Collector, "kinds" | "preview" | "rows" | "add" | "addGarbled">;

/** Takes rows of cells, from a file of any format, and makes columns of them. */
export class Collector {
  /** What each cell of the last row held. */
  readonly kinds: CellKind[] = [];
  /** The first rows, with some to spare for blank ones that are later left out. */
  readonly preview: string[][] = [];
  rows = 0;

  readonly #headings: readonly Heading[];
  readonly #options: ReadOptions;
  readonly #builders: ColumnBuilder[];
  readonly #lines: Uint32Array;
  readonly #garbled: (Place & { row: number })[] = [];

  constructor(headings: readonly Heading[], capacity: number, options: ReadOptions) {
    checkTableSize(capacity, headings.length);
    const isGap = gapTest(options.missing);
    const gapNumbers = (options.missing ?? []).flatMap((mark) => parseNumeral(mark.trim())?.value ?? []);
    this.#builders = headings.map(
      (heading) => new ColumnBuilder(capacity, isGap, gapNumbers, wordReader(heading)),
    );
    this.#headings = headings;
    this.#options = options;
    this.#lines = new Uint32Array(capacity);
  }

  add(line: number, cells: readonly (string | undefined)[]): void {
    const row = this.rows++;
    this.#lines[row] = line;
    for (let column = 0; column < this.#builders.length; column++) {
      this.kinds[column] = this.#builders[column]?.add(row, cells[column] ?? "") ?? "gap";
    }
    if (row < 4 * PREVIEW_ROWS)
      this.preview.push(this.#builders.map((_, column) => excerpt(cells[column] ?? "")));
  }

  /** A line that cannot be read keeps its place among the rows, as a gap. */
  addGarbled({ line, text }: Required<Place>, cells: readonly string[] = []): void {
    this.#garbled.push({ row: this.rows, line, ...(this.#garbled.length < NAMED_LINES && { text }) });
    this.add(line, cells);
  }

  /** The columns of the first `rows` rows. `delimiter` helps to tell decimal marks from thousands separators. */
  finish(delimiter: string, rows = this.rows): Collected {
    const lines = this.#lines.subarray(0, rows);
    const places = this.#garbled.filter(({ row }) => row < rows);
    const garbled = places.length > 0 ? new Uint8Array(rows) : undefined;
    if (garbled) for (const { row } of places) garbled[row] = 1;
    const options = this.#options;
    const context = { options, delimiter, lines, garbled, sharedMark: sharedMark(this.#builders) };
    return {
      columns: this.#builders.map((builder, index) =>
        finishColumn(builder, this.#headings[index] as Heading, index, context),
      ),
      lines,
      preview: this.preview,
      notes: garbled
        ? [note("garbled", tableWords.garbledLines, { lines: listLines(places) }, "strict")]
        : [],
    };
  }
}
