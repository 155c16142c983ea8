// The first lines of a live input, read as a file of their own. What they show holds for all later lines.

import { FilterlabError } from "../../api/error.ts";
import { gapTest, isComment, isValue } from "../cells.ts";
import { parseClock } from "../dates.ts";
import { type LabelledLayout, messageOf, soundPairs, surveyLabels } from "../labelled-layout.ts";
import { detectLayout, type Layout } from "../layout.ts";
import { Lines } from "../lines.ts";
import { splitRows } from "../rows.ts";
import { type Columns, type Selection, type SelectOptions, selectColumns } from "../select.ts";
import { isPlain, readTable } from "../table.ts";
import type { ReadOptions, Table } from "../types.ts";

/** After this many rounds of labels, a label or a message that has come only once is taken for noise. */
const ROUNDS = 5;

export interface LiveOptions extends ReadOptions, Pick<SelectOptions, "timed"> {
  /** The input was running before it was opened, as a serial port is. */
  midStream?: boolean;
  choose(table: Table): Columns;
}

export interface Opening {
  /** The first line is blank here if it was cut off. */
  lines: readonly string[];
  layout: Layout | LabelledLayout;
  table: Table;
  columns: Columns;
  selection: Selection;
}

function read(lines: readonly string[], options: LiveOptions): Opening {
  const bytes = new TextEncoder().encode(`${lines.join("\n")}\n`);
  const table = readTable(bytes, { ...options, encoding: "utf-8" });
  const columns = options.choose(table);
  const selection = selectColumns(table, columns, { timed: options.timed });
  const layout = isPlain(lines, options)
    ? detectLayout(new Lines(bytes, "utf-8"), options)
    : surveyLabels(lines, lines, gapTest(options.missing));
  return { lines, layout, table, columns, selection };
}

/** Whether line 1 is a row that has lost its start, so that its values may be wrong or in the wrong columns. */
function startsCut({ lines, layout, table }: Opening, midStream = false): boolean {
  if ("spread" in layout || table.lines[0] !== 1) return false;
  const [first = [], ...later] = splitRows(lines.map(layout.rewrite ?? String), 1, layout.delimiter).map(
    ({ cells }) => cells,
  );
  const [lead = ""] = table.preview[0] ?? [];
  const kind = table.columns[0]?.kind;
  const leadIsCut = kind === "date" ? parseClock(lead) !== undefined || !isValue(lead) : false;
  const isShort = later.length > 0 && later.every(({ length }) => length > first.length);
  return midStream || isShort || leadIsCut || table.columns[0]?.garbled?.[0] === 1;
}

/** Reads the lines, without the first if it was cut off. Refuses as a file of these lines would be refused. */
export function readOpening(lines: readonly string[], options: LiveOptions): Opening {
  const withoutFirst = (): Opening => read(["", ...lines.slice(1)], options);
  try {
    const whole = read(lines, options);
    return startsCut(whole, options.midStream) && !options.strict ? withoutFirst() : whole;
  } catch (error) {
    const mayBeCut = /\d/.test(lines[0] ?? "") && !options.headerLine && !options.strict;
    if (!(error instanceof FilterlabError) || !mayBeCut) throw error;
    try {
      return withoutFirst();
    } catch {
      throw error;
    }
  }
}

/** Whether every label and message has come round again, so that the make-up of a row is known. */
function hasComeRound(lines: readonly string[], { columns }: LabelledLayout, options: ReadOptions): boolean {
  const isGap = gapTest(options.missing);
  const counts = new Map<string, number>();
  for (const line of lines.filter((line) => /[\p{L}\d]/u.test(line) && !isComment(line))) {
    const names = soundPairs(line, isGap)?.map(({ name }) => name);
    // A greeting, or a line that was cut off, comes before the first row and never again.
    if (counts.size === 0 && !names?.every((name) => columns.has(name))) continue;
    for (const key of names ?? [messageOf(line)]) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return Math.min(...counts.values()) > 1 || Math.max(...counts.values()) >= ROUNDS;
}

/** How many lines with text there are, if a blank line follows each. Otherwise 0. */
export function doubleSpaced(lines: readonly string[]): number {
  const text = lines.slice(lines.findIndex((line) => line.trim()));
  return text.every((line, at) => (line.trim() === "") === (at % 2 === 1)) ? Math.ceil(text.length / 2) : 0;
}

/** Whether the lines show enough to go by: one row under a header, or else two rows. */
export function isSettled({ lines, layout, table, selection }: Opening, options: ReadOptions): boolean {
  if ("spread" in layout) return hasComeRound(lines, layout, options);
  const measured = table.lines.filter((_, row) => selection.recording.y.some((y) => !Number.isNaN(y[row])));
  if (table.columns.length === 1 && !options.blankRows && doubleSpaced(lines) === 2) return false;
  const isHeaded = table.headerLine > 0 && !table.notes.some(({ code }) => code === "numbered-header");
  return measured.length >= (isHeaded ? 1 : 2);
}
