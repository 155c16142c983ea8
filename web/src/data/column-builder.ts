import type { GapTest } from "./cells.ts";
import { type OpenDate, parseClock, parseDate } from "./dates.ts";
import { garbledAllowance, NAMED_LINES } from "./garbled.ts";
import { type DecimalMark, type Numeral, parseNumeral } from "./numbers.ts";
import type { DateOrder, ValueKind } from "./types.ts";

export type CellKind = ValueKind | "text" | "gap";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
/** How `ambiguous` records the mark of a numeral like 1,234. */
export const MARK_CODES = { point: 1, comma: 2 } as const;

/** Gives the number that a word stands for in one column, as "Jan" does among months. */
export type WordReader = (text: string) => number | undefined;

export interface Cell {
  row: number;
  text: string;
}

/** What one cell can show about its whole column. */
export type Clue =
  | CellKind
  | DecimalMark
  | `ambiguous ${DecimalMark}`
  /** Like 1.120, whose last zero only a fixed number of decimals or a thousands separator explains. */
  | "trailing zero"
  /** A whole number from 100 to 999, as stands among numbers with thousands separators. */
  | "hundreds"
  | "open date"
  | `not ${DateOrder}`;

/**
 * Collects a column in one pass. Where a cell has several readings it keeps them all, with the
 * first cell that gives each clue, so that the choice can wait until the whole file is seen.
 */
export class ColumnBuilder {
  readonly first: Partial<Record<Clue, Cell>> = {};
  readonly counts: Record<CellKind, number> = { number: 0, date: 0, clock: 0, text: 0, gap: 0 };
  /** The cells of each kind while it is rare in the column, since they may turn out to be garbled. */
  readonly rare: Record<Exclude<CellKind, "gap">, Cell[]> = { number: [], date: [], clock: [], text: [] };
  /** These are allocated when first needed, so a column of text costs nothing. */
  values?: Float64Array;
  ambiguous?: Uint8Array;
  dates?: Record<DateOrder, Float64Array>;

  readonly #capacity: number;
  readonly #isGap: GapTest;
  readonly #gapNumbers: readonly number[];
  readonly #readWord?: WordReader;
  readonly #mostRare: number;

  constructor(capacity: number, isGap: GapTest, gapNumbers: readonly number[], readWord?: WordReader) {
    this.#readWord = readWord;
    this.#mostRare = garbledAllowance(capacity) + NAMED_LINES;
    this.#capacity = capacity;
    this.#isGap = isGap;
    this.#gapNumbers = gapNumbers;
  }

  add(row: number, text: string): CellKind {
    const kind = this.#read(row, text);
    this.counts[kind] += 1;
    this.first[kind] ??= { row, text };
    if (kind !== "gap") this.#keepIfRare(kind, row, text);
    return kind;
  }

  #keepIfRare(kind: Exclude<CellKind, "gap">, row: number, text: string): void {
    const count = this.counts[kind];
    if (count <= NAMED_LINES) this.rare[kind].push({ row, text });
    else if (count <= this.#mostRare && 2 * count < row - this.counts.gap)
      this.rare[kind].push({ row, text: "" });
  }

  #blank(): Float64Array {
    return new Float64Array(this.#capacity).fill(Number.NaN);
  }

  #store(row: number, value: number): void {
    this.values ??= this.#blank();
    this.values[row] = value;
  }

  #read(row: number, text: string): CellKind {
    if (text === "") return "gap";
    const numeral = parseNumeral(text);
    if (numeral) return this.#addNumeral(row, text, numeral);
    if (this.#isGap(text)) return "gap";
    const word = this.#readWord?.(text);
    if (word !== undefined) return this.#addNumeral(row, text, { value: word });
    const date = parseDate(text);
    if (typeof date === "object") return this.#addOpenDate(row, text, date);
    const seconds = date ?? parseClock(text);
    if (seconds === undefined) return "text";
    this.#store(row, seconds);
    return date === undefined ? "clock" : "date";
  }

  #addNumeral(row: number, text: string, { value, mark, ambiguous }: Numeral): CellKind {
    if (this.#gapNumbers.includes(value)) return "gap";
    this.#store(row, value);
    if (mark && ambiguous) {
      this.ambiguous ??= new Uint8Array(this.#capacity);
      this.ambiguous[row] = MARK_CODES[mark];
      this.first[mark === "point" ? "ambiguous point" : "ambiguous comma"] ??= { row, text };
      if (text.endsWith("0")) this.first["trailing zero"] ??= { row, text };
    } else if (mark) {
      this.first[mark] ??= { row, text };
    } else if (Math.abs(value) >= 100 && Math.abs(value) < 1000) {
      this.first.hundreds ??= { row, text };
    }
    return "number";
  }

  #addOpenDate(row: number, text: string, date: OpenDate): CellKind {
    this.values ??= this.#blank();
    this.dates ??= { dmy: this.#blank(), mdy: this.#blank(), ymd: this.#blank() };
    for (const order of DATE_ORDERS) {
      this.dates[order][row] = date[order];
      if (Number.isNaN(date[order])) this.first[`not ${order}`] ??= { row, text };
    }
    if (date.dmy !== date.mdy) this.first["open date"] ??= { row, text };
    return "date";
  }
}
