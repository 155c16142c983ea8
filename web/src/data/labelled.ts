// Reads a log of labelled values, such as "temp:21.4,hum:40.1", into one column a name.

import type { Progress } from "../api/types.ts";
import { tableWords } from "../locales/table.ts";
import { gapTest, isComment } from "./cells.ts";
import { type Collected, Collector } from "./collector.ts";
import { garbledAllowance } from "./garbled.ts";
import { type LabelledLayout, messageOf, soundPairs } from "./labelled-layout.ts";
import { LINES_A_REPORT, type Lines } from "./lines.ts";
import { withoutSuffix } from "./quantities.ts";
import { note, refusal } from "./refusal.ts";
import { Tally } from "./tally.ts";
import type { ReadOptions } from "./types.ts";

export function readLabelled(
  lines: Lines,
  { headings, columns, suffixes, usual, spread, chatter }: LabelledLayout,
  lineCount: number,
  options: ReadOptions & Progress,
): Collected {
  const isGap = gapTest(options.missing);
  const collector = new Collector(headings, lineCount, options);
  const [skipped, garbled, short] = [new Tally(), new Tally(), new Tally()];
  let soundCount = 0;
  /** The row that later lines may still add to. */
  let open: { line: number; cells: string[] } | undefined;
  const close = (): void => {
    if (open) collector.add(open.line, open.cells);
    open = undefined;
  };

  for (const text of lines) {
    const line = lines.number;
    if (line % LINES_A_REPORT === 0) options.onProgress?.(line / lineCount);
    if (/^[\s=_*-]*$/.test(text)) continue;
    const pairs = isComment(text) ? undefined : soundPairs(text, isGap);
    if (pairs?.every(({ name }) => columns.has(name))) {
      const placed = pairs.map(({ name, value }) => ({ column: columns.get(name) ?? 0, value }));
      if (!spread || placed.some(({ column }) => column === 0 || open?.cells[column] !== undefined)) close();
      open ??= { line, cells: [] };
      for (const { column, value } of placed)
        open.cells[column] = withoutSuffix(value, suffixes[column], isGap);
      if (usual.some((column) => open?.cells[column] === undefined)) short.add({ line, text });
      soundCount += 1;
    } else if (soundCount === 0 || isComment(text) || chatter.has(messageOf(text))) {
      skipped.add({ line, text });
    } else {
      garbled.add({ line, text });
      // Where a row is spread over lines, a bad line costs only its own value.
      if (spread) continue;
      close();
      collector.addGarbled({ line, text });
    }
  }
  close();

  if (soundCount === 0) throw refusal("file", "empty", tableWords.noData);
  if (garbled.count > (options.strict ? 0 : garbledAllowance(soundCount + garbled.count))) {
    throw refusal(
      "file",
      "shape",
      options.strict ? tableWords.notLabelled : tableWords.manyNotLabelled,
      garbled.values,
    );
  }
  if (options.strict && short.count > 0) throw refusal("file", "shape", tableWords.tooFewCells, short.values);
  const collected = collector.finish(",");
  const notes = [
    note("labelled", spread ? tableWords.labelledSpread : tableWords.labelled),
    skipped.count > 0 && note("preamble", tableWords.messages, skipped.values),
    short.count > 0 && note("short-rows", tableWords.labelsLacking, { lines: short.lines }),
    spread &&
      garbled.count > 0 &&
      note("garbled", tableWords.garbledLines, { lines: garbled.lines }, "strict"),
  ];
  return { ...collected, notes: [...notes.filter((entry) => entry !== false), ...collected.notes] };
}
