// Reads a log of labelled values, such as "temp:21.4,hum:40.1", into one column a name.

import type { Progress } from "../api/types.ts";
import { tableWords } from "../locales/table.ts";
import { type GapTest, gapTest, isComment } from "./cells.ts";
import { type Collected, Collector, type RowSink } from "./collector.ts";
import { garbledAllowance } from "./garbled.ts";
import { type LabelledLayout, messageOf, soundPairs } from "./labelled-layout.ts";
import { LINES_A_REPORT, type Lines } from "./lines.ts";
import type { Pair } from "./pairs.ts";
import { withoutSuffix } from "./quantities.ts";
import { note, refusal } from "./refusal.ts";
import { Tally } from "./tally.ts";
import type { Note, ReadOptions } from "./types.ts";

/** Makes rows of lines of labelled values. */
export class LabelledScan {
  readonly #layout: LabelledLayout;
  readonly #options: ReadOptions;
  readonly #sink: RowSink;
  readonly #isGap: GapTest;
  readonly #tallies = { skipped: new Tally(), garbled: new Tally(), short: new Tally() };
  #soundCount = 0;
  /** The row that later lines may still add to. */
  #open?: { line: number; cells: string[] };

  constructor(layout: LabelledLayout, options: ReadOptions, sink: RowSink) {
    this.#layout = layout;
    this.#options = options;
    this.#sink = sink;
    this.#isGap = gapTest(options.missing);
  }

  /** `pick` may leave out some of the line's pairs. */
  add(line: number, text: string, pick?: (pairs: Pair[]) => Pair[]): void {
    if (/^[\s=_*-]*$/.test(text)) return;
    const { columns, spread, chatter } = this.#layout;
    const written = isComment(text) ? undefined : soundPairs(text, this.#isGap);
    const pairs = written && pick ? pick(written) : written;
    if (pairs?.every(({ name }) => columns.has(name))) {
      this.#place(line, text, pairs);
    } else if (this.#soundCount === 0 || isComment(text) || chatter.has(messageOf(text))) {
      this.#tallies.skipped.add({ line, text });
    } else {
      this.#tallies.garbled.add({ line, text });
      // Where a row is spread over lines, a bad line costs only its own value.
      if (spread) return;
      this.close();
      this.#sink.addGarbled({ line, text });
    }
  }

  #place(line: number, text: string, pairs: readonly Pair[]): void {
    const { columns, suffixes, usual, spread } = this.#layout;
    const placed = pairs.map(({ name, value }) => ({ column: columns.get(name) ?? 0, value }));
    if (placed.some(({ column }) => column === 0 || this.#open?.cells[column] !== undefined)) this.close();
    this.#open ??= { line, cells: [] };
    const { cells } = this.#open;
    for (const { column, value } of placed)
      cells[column] = withoutSuffix(value, suffixes[column], this.#isGap);
    if (usual.some((column) => cells[column] === undefined)) this.#tallies.short.add({ line, text });
    this.#soundCount += 1;
    if (!spread || Object.keys(cells).length === columns.size) this.close();
  }

  close(): void {
    if (this.#open) this.#sink.add(this.#open.line, this.#open.cells);
    this.#open = undefined;
  }

  checkGarbled(): void {
    const { garbled, short } = this.#tallies;
    const { strict } = this.#options;
    if (garbled.count > (strict ? 0 : garbledAllowance(this.#soundCount + garbled.count)))
      throw refusal(
        "file",
        "shape",
        strict ? tableWords.notLabelled : tableWords.manyNotLabelled,
        garbled.values,
      );
    if (strict && short.count > 0) throw refusal("file", "shape", tableWords.tooFewCells, short.values);
  }

  get isEmpty(): boolean {
    return this.#soundCount === 0;
  }

  notes(): Note[] {
    const { skipped, garbled, short } = this.#tallies;
    const { spread } = this.#layout;
    const notes = [
      note("labelled", spread ? tableWords.labelledSpread : tableWords.labelled),
      skipped.count > 0 && note("preamble", tableWords.messages, skipped.values),
      short.count > 0 && note("short-rows", tableWords.labelsLacking, { lines: short.lines }),
      spread &&
        garbled.count > 0 &&
        note("garbled", tableWords.garbledLines, { lines: garbled.lines }, "strict"),
    ];
    return notes.filter((entry) => entry !== false);
  }
}

export function readLabelled(
  lines: Lines,
  layout: LabelledLayout,
  lineCount: number,
  options: ReadOptions & Progress,
): Collected {
  const collector = new Collector(layout.headings, lineCount, options);
  const scan = new LabelledScan(layout, options, collector);
  for (const text of lines) {
    if (lines.number % LINES_A_REPORT === 0) options.onProgress?.(lines.number / lineCount);
    scan.add(lines.number, text);
  }
  scan.close();
  if (scan.isEmpty) throw refusal("file", "empty", tableWords.noData);
  scan.checkGarbled();
  const collected = collector.finish(",");
  return { ...collected, notes: [...scan.notes(), ...collected.notes] };
}
