import { tableWords } from "../../locales/table.ts";
import type { Words } from "../../locales/words.ts";
import { type GapTest, gapTest } from "../cells.ts";
import { DATE_ORDERS, type WordReader } from "../column-builder.ts";
import { wordReader } from "../date-parts.ts";
import { parseClock, parseDate } from "../dates.ts";
import { columnLabel } from "../names.ts";
import { asThousands, type DecimalMark, parseNumeral } from "../numbers.ts";
import { excerpt, refusal } from "../refusal.ts";
import type { Column, DateOrder, ReadOptions, Table } from "../types.ts";

/** Reads one column a cell at a time, in the way that its first cells were read. */
export class CellReader {
  readonly index: number;
  readonly label: Words;
  readonly #kind: Column["kind"];
  readonly #isGap: GapTest;
  readonly #gapNumbers: number[];
  readonly #readWord?: WordReader;
  /** Once it is known, a number with the other mark is garbled. */
  #mark?: DecimalMark;
  /** What settles a numeral like 1,234 while the mark is not known. */
  #likelyMark?: DecimalMark;
  #orders: readonly DateOrder[];

  constructor(table: Table, index: number, options: ReadOptions) {
    this.index = index;
    const column = table.columns[index] as Column;
    this.label = columnLabel(column, index);
    this.#kind = column.kind;
    this.#isGap = gapTest(options.missing);
    this.#gapNumbers = (options.missing ?? []).flatMap((mark) => parseNumeral(mark.trim())?.value ?? []);
    this.#readWord = wordReader(column);
    this.#mark = options.decimal;
    this.#orders = options.dateOrder ? [options.dateOrder] : DATE_ORDERS;
  }

  /** Learns from a cell of the first lines, and the value that the file reader gave it. */
  learn(text: string, value: number): void {
    if (Number.isNaN(value)) return;
    const { mark, value: asDecimal } = parseNumeral(text) ?? {};
    if (mark) this.#mark ??= asDecimal === value ? mark : mark === "point" ? "comma" : "point";
    const date = parseDate(text);
    if (typeof date === "object") this.#orders = this.#orders.filter((order) => date[order] === value);
  }

  /** NaN for a gap, and undefined if the cell is garbled. */
  read(text: string, line: number): number | undefined {
    if (this.#isGap(text)) return Number.NaN;
    if (this.#kind === "date") return this.#readDate(text, line);
    return this.#kind === "clock" ? parseClock(text) : this.#readNumber(text, line);
  }

  #ambiguous(option: string, words: Words, text: string, line: number): Error {
    return refusal(option, "ambiguous", words, { line, column: this.label, text: excerpt(text) });
  }

  #readNumber(text: string, line: number): number | undefined {
    const numeral = parseNumeral(text);
    if (!numeral) return this.#readWord?.(text);
    const { value, mark, ambiguous } = numeral;
    if (this.#gapNumbers.includes(value)) return Number.NaN;
    if (!mark) return value;
    if (!ambiguous) {
      this.#likelyMark = mark;
      return mark === (this.#mark ?? mark) ? value : undefined;
    }
    const decimal = this.#mark ?? this.#likelyMark;
    if (!decimal && mark === "comma")
      throw this.#ambiguous("decimal", tableWords.ambiguousNumber, text, line);
    return mark === (decimal ?? mark) ? value : asThousands(value);
  }

  #readDate(text: string, line: number): number | undefined {
    const date = parseDate(text);
    if (typeof date !== "object") return date;
    const possible = this.#orders.filter((order) => !Number.isNaN(date[order]));
    const [reading, other] = new Set(possible.map((order) => date[order]));
    if (other !== undefined) throw this.#ambiguous("dateOrder", tableWords.ambiguousDate, text, line);
    if (possible.length > 0) this.#orders = possible;
    return reading;
  }
}
