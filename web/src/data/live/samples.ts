// From rows of cells to the numbers that an estimator takes.

import { liveWords } from "../../locales/live.ts";
import { tableWords } from "../../locales/table.ts";
import { isSentinel } from "../column.ts";
import { listLines } from "../garbled.ts";
import { findColumn } from "../names.ts";
import { excerpt, note, refusal } from "../refusal.ts";
import type { Note, ReadOptions } from "../types.ts";
import { CellReader } from "./cells.ts";
import type { Opening } from "./opening.ts";
import type { CellRow } from "./rows.ts";
import { type TimeReader, timeReader } from "./times.ts";

export interface LiveSample {
  line: number;
  y: number[];
  input: number[];
  sd?: number[];
  /** As the input counts it. NaN if it cannot be read. */
  time?: number;
}

export class Samples {
  readonly time?: TimeReader;
  /** A time as fine as the first rows write theirs: a whole day, a whole second, or less. */
  finestTime = 0;
  readonly #opening: Opening;
  readonly #options: ReadOptions;
  readonly #onNote: (note: Note) => void;
  readonly #readers: Record<"y" | "input" | "time", CellReader[]> & { sd: (CellReader | undefined)[] };
  #lastInput: number[] = [];

  constructor(opening: Opening, options: ReadOptions, onNote: (note: Note) => void) {
    const { table, columns } = opening;
    const at = (index: number): CellReader => new CellReader(table, index, options);
    const named = (name: string): CellReader => at(findColumn(table.columns, name, "y"));
    this.time = timeReader(opening);
    this.#readers = {
      y: columns.y.map(named),
      input: (columns.input ?? []).map(named),
      sd: (columns.sd ?? []).map((name) => (name ? named(name) : undefined)),
      time: this.time?.indices.map(at) ?? [],
    };
    [this.#opening, this.#options, this.#onNote] = [opening, options, onNote];
  }

  /** Takes a row of the opening as an example of how the cells are written. */
  learn({ line, cells }: CellRow): void {
    const { columns, lines } = this.#opening.table;
    const row = lines.indexOf(line);
    for (const reader of Object.values(this.#readers).flat())
      reader?.learn(cells[reader.index] ?? "", columns[reader.index]?.values[row] ?? Number.NaN);
    const time = this.#readers.time.map(({ index }) => cells[index]).join(" ");
    this.finestTime ||= /:\d\d[.,]\d*[1-9]/.test(time) ? 0.5 : Number(time.includes(":"));
  }

  /** Undefined for a row that lacks an input before any is known. */
  read(row: CellRow): LiveSample | undefined {
    const { line, cells, garbled } = row;
    if (garbled !== undefined) {
      const lines = listLines([{ line, text: garbled }]);
      this.#onNote(note("garbled", tableWords.garbledLines, { lines }, "strict"));
    } else if (cells.length === 0 && !this.#options.blankRows) {
      this.#onNote(note("blank-gaps", liveWords.blankGap, { line }, "blankRows"));
    }
    const value = (reader?: CellReader): number => (reader ? this.#value(reader, row) : Number.NaN);
    const y = this.#readers.y.map(value);
    const sd = this.#readers.sd.map(value);
    const input = this.#readers.input.map((reader, channel) => this.#input(reader, channel, row));
    if (input.some(Number.isNaN)) {
      this.#onNote(note("too-early", liveWords.tooEarly, { line }));
      return undefined;
    }
    this.#lastInput = input;
    const deviations = sd.length > 0 ? y.map((_, channel) => sd[channel % sd.length] as number) : undefined;
    return { line, y, input, sd: deviations, time: this.time?.join(this.#readers.time.map(value)) };
  }

  #value(reader: CellReader, { line, cells }: CellRow): number {
    const text = cells[reader.index] ?? "";
    const value = reader.read(text, line);
    const place = { line, column: reader.label };
    if (value !== undefined) {
      if (isSentinel(value))
        this.#onNote(note("sentinel", tableWords.sentinel, { ...place, text }, "missing"));
      return value;
    }
    const words = this.#readers.time.includes(reader) ? tableWords.notADate : tableWords.notANumber;
    if (this.#options.strict) throw refusal("missing", "cell", words, { ...place, text: excerpt(text) });
    const values = { ...place, lines: listLines([{ line, text }]) };
    this.#onNote(note("garbled", tableWords.garbledCells, values, "missing"));
    return Number.NaN;
  }

  #input(reader: CellReader, channel: number, row: CellRow): number {
    const value = this.#value(reader, row);
    if (!Number.isNaN(value)) return value;
    const place = { line: row.line, column: reader.label };
    if (this.#options.strict) throw refusal("input", "cell", tableWords.inputGap, place);
    const last = this.#lastInput[channel];
    if (last !== undefined) this.#onNote(note("input-held", liveWords.inputHeld, place));
    return last ?? Number.NaN;
  }
}
