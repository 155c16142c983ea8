import { tableWords } from "../locales/table.ts";
import type { Values, Words } from "../locales/words.ts";
import { type Cell, type Clue, type ColumnBuilder, MARK_CODES } from "./column-builder.ts";
import { garbledAllowance, listLines } from "./garbled.ts";
import { columnLabel } from "./names.ts";
import { asThousands, type DecimalMark } from "./numbers.ts";
import { excerpt, note } from "./refusal.ts";
import type { Column, Heading, Note, OptionName, ReadOptions, ValueKind } from "./types.ts";

const VALUE_KINDS = ["number", "date", "clock"] as const;
/** Loggers write these for "not measured". */
const SENTINELS = [-999, -9999, -99999, -999.9, -999.99, -9999.9, -99.99];

export function isSentinel(value: number): boolean {
  return value < -99 && SENTINELS.includes(value);
}

/** What is known once the whole file is seen. */
export interface Context {
  options: ReadOptions;
  delimiter: string;
  /** The line of each row. Rows past its end were a footer. */
  lines: Uint32Array;
  /** 1 in each row whose whole line is garbled. */
  garbled?: Uint8Array;
  /** The decimal mark on which all columns that show one agree. */
  sharedMark?: DecimalMark;
}

export function sharedMark(builders: readonly ColumnBuilder[]): DecimalMark | undefined {
  const numeric = builders.filter(({ counts }) => counts.number > counts.text);
  const marks = (["point", "comma"] as const).filter((mark) => numeric.some(({ first }) => first[mark]));
  return marks.length === 1 ? marks[0] : undefined;
}

/** Chooses among the readings of one column's cells, or says why it cannot. */
class Verdict {
  readonly notes: Note[] = [];
  fault?: Note;
  /** The few cells that are not of the column's kind, and become gaps. */
  strays: Cell[] = [];

  readonly #builder: ColumnBuilder;
  readonly #label: Words;
  readonly #context: Context;

  constructor(builder: ColumnBuilder, label: Words, context: Context) {
    this.#builder = builder;
    this.#label = label;
    this.#context = context;
  }

  clue(name: Clue): Cell | undefined {
    const cell = this.#builder.first[name];
    return cell && cell.row < this.#context.lines.length ? cell : undefined;
  }

  #say(code: string, words: Words, cell: Cell, option?: OptionName, values: Values = {}): Note {
    const place = { line: this.#context.lines[cell.row] ?? 0, column: this.#label, text: excerpt(cell.text) };
    return note(code, words, { ...place, ...values }, option);
  }

  #refuse(code: string, words: Words, cell: Cell, option?: OptionName, values?: Values): undefined {
    this.fault ??= this.#say(code, words, cell, option, values);
  }

  /** Takes a few cells that are not of the column's kind as gaps. Where there are many, refuses the first. */
  checkCells(kind: ValueKind): void {
    const { counts, rare } = this.#builder;
    const { lines, garbled, options } = this.#context;
    const others = [...VALUE_KINDS, "text" as const].filter((other) => other !== kind);
    const strays = others
      .flatMap((other) => rare[other].filter(({ row }) => row < lines.length))
      .sort((a, b) => a.row - b.row);
    const [stray] = strays;
    if (!stray) return;
    const unnamed = strays.filter(({ row }) => !garbled?.[row]);
    const count = unnamed.length + (garbled?.reduce((sum, flag) => sum + flag, 0) ?? 0);
    const allKept = others.every((other) => rare[other].length === counts[other]);
    if (!options.strict && allKept && count <= garbledAllowance(counts[kind] + count)) {
      this.strays = strays;
      const places = listLines(unnamed.map(({ row, text }) => ({ line: lines[row] ?? 0, text })));
      const values = { column: this.#label, lines: places };
      if (unnamed.length > 0) this.notes.push(note("garbled", tableWords.garbledCells, values, "missing"));
      return;
    }
    const infinite = /^[+−-]?(?:inf(?:inity)?|∞|[\d.]+e\+?\d{3,})$/i.test(stray.text);
    const words =
      kind !== "number" ? tableWords.notADate : infinite ? tableWords.infinite : tableWords.notANumber;
    this.#refuse("cell", words, stray, "missing");
  }

  /** For a column in which every numeral with a mark is like 1,234 or 1.234. */
  #markFromOutside(point: Cell | undefined, comma: Cell | undefined): DecimalMark | undefined {
    const cell = comma ?? point;
    if (!cell) return undefined;
    const { delimiter, sharedMark } = this.#context;
    const written = comma ? "comma" : "point";
    const ambiguous = (): undefined => this.#refuse("ambiguous", tableWords.ambiguousNumber, cell, "decimal");
    if (point && comma) return sharedMark ?? ambiguous();
    const hundreds = this.clue("hundreds");
    if (sharedMark === written) return written;
    if (sharedMark) {
      // Programs write decimal points into files that people finish with decimal commas.
      if (point && !hundreds) return ambiguous();
      this.notes.push(this.#say("thousands", tableWords.takenAsThousands, cell, "decimal"));
      return sharedMark;
    }
    // Nothing writes 1,120 beside 963 but a thousands separator.
    const grouped = hundreds && this.clue("trailing zero");
    if (comma ? grouped || (hundreds && delimiter === ",") : grouped && delimiter === ";") {
      this.notes.push(this.#say("thousands", tableWords.takenAsThousands, cell, "decimal"));
      return comma ? "point" : "comma";
    }
    // Spreadsheets separate by semicolons where the comma is the decimal mark.
    if (delimiter === ";") {
      if (hundreds) return ambiguous();
      this.notes.push(this.#say("decimal", tableWords.takenAsDecimal, cell, "decimal"));
      return written;
    }
    return comma || (delimiter !== "," && grouped) ? ambiguous() : "point";
  }

  #decimalMark(): DecimalMark | undefined {
    const [point, comma] = [this.clue("point"), this.clue("comma")];
    const chosen = this.#context.options.decimal;
    if (chosen) {
      const against = chosen === "point" ? comma : point;
      return against ? this.#refuse("cell", tableWords.otherMark, against, "decimal") : chosen;
    }
    if (point && comma) {
      const [earlier, later] = point.row < comma.row ? [point, comma] : [comma, point];
      const other = { other: excerpt(earlier.text), otherLine: this.#context.lines[earlier.row] ?? 0 };
      return this.#refuse("cell", tableWords.mixedMarks, later, undefined, other);
    }
    if (point || comma) return point ? "point" : "comma";
    return this.#markFromOutside(this.clue("ambiguous point"), this.clue("ambiguous comma"));
  }

  settleNumbers(values: Float64Array): void {
    const mark = this.#decimalMark();
    const { ambiguous } = this.#builder;
    if (mark && ambiguous) {
      const thousands = MARK_CODES[mark === "point" ? "comma" : "point"];
      values.forEach((value, row) => {
        if (ambiguous[row] === thousands) values[row] = asThousands(value);
      });
    }
    const row = values.findIndex(isSentinel);
    if (row >= 0)
      this.notes.push(
        this.#say("sentinel", tableWords.sentinel, { row, text: String(values[row]) }, "missing"),
      );
  }

  settleDates(values: Float64Array): void {
    const { dates } = this.#builder;
    if (!dates) return;
    const chosen = this.#context.options.dateOrder;
    const open = this.clue("open date");
    const possible = (["dmy", "mdy"] as const).filter((order) => !this.clue(`not ${order}`));
    const order = chosen ?? possible[0] ?? "ymd";
    const impossible = this.clue(`not ${order}`);
    if (impossible) {
      const cell = chosen ? impossible : (this.clue("not dmy") ?? impossible);
      this.#refuse("cell", tableWords.impossibleDate, cell, "dateOrder");
    } else if (!chosen && open && (possible.length > 1 || (order !== "ymd" && !this.clue("not ymd")))) {
      this.#refuse("ambiguous", tableWords.ambiguousDate, open, "dateOrder");
    }
    values.forEach((value, row) => {
      if (Number.isNaN(value)) values[row] = dates[order][row] ?? value;
    });
  }
}

export function finishColumn(
  builder: ColumnBuilder,
  heading: Heading,
  index: number,
  context: Context,
): Column {
  const rows = context.lines.length;
  const verdict = new Verdict(builder, columnLabel(heading, index), context);
  const { counts } = builder;
  const [kind] = VALUE_KINDS.filter((kind) => verdict.clue(kind)).sort((a, b) => counts[b] - counts[a]);
  verdict.checkCells(kind ?? "number");
  if (verdict.fault && (!kind || counts.text > counts[kind])) {
    return { ...heading, kind: "text", values: new Float64Array(), gaps: 0, fault: verdict.fault, notes: [] };
  }
  const values = builder.values?.subarray(0, rows) ?? new Float64Array(rows).fill(Number.NaN);
  if (kind === "number") verdict.settleNumbers(values);
  if (kind === "date") verdict.settleDates(values);
  const garbled =
    verdict.strays.length > 0 ? (context.garbled?.slice() ?? new Uint8Array(rows)) : context.garbled;
  for (const { row } of verdict.strays) {
    values[row] = Number.NaN;
    if (garbled) garbled[row] = 1;
  }
  const gaps = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  const { fault, notes } = verdict;
  return { ...heading, kind: kind ?? "empty", values, gaps, ...(garbled && { garbled }), fault, notes };
}
