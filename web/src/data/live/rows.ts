// From the lines of a live input to rows of cells, by the same scans that read a file.

import { liveWords } from "../../locales/live.ts";
import { tableWords } from "../../locales/table.ts";
import { type GapTest, gapTest, isValue } from "../cells.ts";
import { PREVIEW_ROWS, type RowSink } from "../collector.ts";
import type { CellKind } from "../column-builder.ts";
import type { Place } from "../garbled.ts";
import { LabelledScan } from "../labelled.ts";
import type { LabelledLayout } from "../labelled-layout.ts";
import type { Layout } from "../layout.ts";
import type { Pair } from "../pairs.ts";
import { excerpt, note } from "../refusal.ts";
import { takeRow } from "../rows.ts";
import { Scan } from "../scan.ts";
import type { Note, ReadOptions } from "../types.ts";
import { doubleSpaced, type Opening } from "./opening.ts";

/** Blank rows wait for a row of data, since at the end they are no gaps. No more than this many do. */
const MOST_WAITING = 1000;

export interface CellRow {
  line: number;
  cells: readonly (string | undefined)[];
  /** The text of a line that cannot be read. */
  garbled?: string;
}

/** Holds rows only until they are known to be data. */
class Queue implements RowSink {
  readonly preview: string[][] = [];
  rows = 0;
  readonly #isGap: GapTest;
  readonly #waiting: CellRow[] = [];

  constructor(isGap: GapTest) {
    this.#isGap = isGap;
  }

  get kinds(): CellKind[] {
    const cells = this.#waiting.at(-1)?.cells ?? [];
    return cells.map((cell = "") => (isValue(cell) ? "number" : this.#isGap(cell) ? "gap" : "text"));
  }

  add(line: number, cells: readonly (string | undefined)[], garbled?: string): void {
    if (this.rows++ < PREVIEW_ROWS) this.preview.push(cells.map((cell) => cell ?? ""));
    this.#waiting.push({ line, cells, garbled });
  }

  addGarbled({ line, text }: Required<Place>): void {
    this.add(line, [], excerpt(text));
  }

  /** Hands over those of the first `count` rows that it still has. */
  release(count = this.rows): CellRow[] {
    const kept = Math.min(this.rows - count, MOST_WAITING);
    return this.#waiting.splice(0, this.#waiting.length - kept);
  }
}

export interface LiveRows {
  /** The rows that this line completes. */
  add(line: number, text: string): CellRow[];
  end(): CellRow[];
  /** Refuses under `strict` what has been garbled so far. */
  checkGarbled(): void;
  notes(): Note[];
}

function plainRows(layout: Layout, options: ReadOptions, queue: Queue): LiveRows {
  const scan = new Scan(layout, options, queue);
  return {
    add(line, written) {
      if (line < layout.firstDataLine) return [];
      const text = layout.rewrite?.(written) ?? written;
      // With no line to look ahead to, a quote that noise left open swallows nothing.
      const row = takeRow({ number: line, peek: () => undefined, take: () => text }, layout.delimiter);
      if (row) scan.add(row);
      scan.blankRows.length = 0;
      return queue.release(scan.confirmed);
    },
    end: () => [],
    checkGarbled: () => scan.checkGarbled(),
    notes: () => scan.notes(),
  };
}

function labelledRows(
  layout: LabelledLayout,
  options: ReadOptions,
  queue: Queue,
  firstLine: number,
): LiveRows {
  const scan = new LabelledScan(layout, options, queue);
  const { columns, usual } = layout;
  let newLabel: Note | undefined;
  /** A label that turns up late has no column, but need not spoil a line that is otherwise whole. */
  const known = (pairs: Pair[], line: number): Pair[] => {
    const other = pairs.find(({ name }) => !columns.has(name));
    const isOnLine = (column: number): boolean => pairs.some(({ name }) => columns.get(name) === column);
    if (!other || line < firstLine || usual.length === 0 || !usual.every(isOnLine)) return pairs;
    newLabel ??= note("new-label", liveWords.newLabel, { name: excerpt(other.name), line });
    return pairs.filter(({ name }) => columns.has(name));
  };
  return {
    add(line, text) {
      scan.add(line, text, (pairs) => known(pairs, line));
      return queue.release();
    },
    end() {
      scan.close();
      return queue.release();
    },
    checkGarbled: () => scan.checkGarbled(),
    notes: () => [...scan.notes(), ...(newLabel ? [newLabel] : [])],
  };
}

export function liveRows({ layout, lines }: Opening, options: ReadOptions): LiveRows {
  const queue = new Queue(gapTest(options.missing));
  if ("spread" in layout) return labelledRows(layout, options, queue, lines.length + 1);
  if (options.blankRows || doubleSpaced(lines) < 3) return plainRows(layout, options, queue);
  // A port that is not in raw mode turns each CRLF into two line ends.
  const rows = plainRows(layout, { ...options, blankRows: "skip" }, queue);
  const skipped = note("blank-skipped", tableWords.blankSkipped, { line: lines.length - 1 }, "blankRows");
  return { ...rows, notes: () => [...rows.notes(), skipped] };
}
