import { tableWords } from "../locales/table.ts";
import { fill, type Words } from "../locales/words.ts";
import { MEAN_YEAR } from "./calendar.ts";
import { DAY } from "./dates.ts";
import { note } from "./refusal.ts";
import type { Times } from "./time-column.ts";
import type { Grid } from "./time-grid.ts";
import type { Note } from "./types.ts";

const SPANS = [
  [MEAN_YEAR, tableWords.years],
  [DAY, tableWords.days],
  [3600, tableWords.hours],
  [60, tableWords.minutes],
] as const;

/** Such as "about 17000 steps (4.7 hours)". */
function pauseLength({ row, steps }: NonNullable<Grid["pause"]>, { axis, secondsPerUnit }: Times): Words {
  if (secondsPerUnit === undefined) return fill(tableWords.pauseSteps, { steps });
  const seconds = ((axis.values[row] ?? 0) - (axis.values[row - 1] ?? 0)) * secondsPerUnit;
  const [size, words] = SPANS.find(([size]) => seconds >= 2 * size) ?? [1, tableWords.seconds];
  const span = fill(words, { count: Number((seconds / size).toPrecision(3)) });
  return fill(tableWords.pauseSpan, { steps, span });
}

/** What keeps the times from being even steps. */
export function describeGrid(grid: Grid, times: Times, lines: Uint32Array): Note[] {
  const fillGaps = grid.absent === undefined ? undefined : "fillGaps";
  // Steps mean little until the rows are in order, and missing rows little among uneven steps.
  const flaws = [
    ["descending", tableWords.descending, "sort", true],
    ["repeated", tableWords.repeated, undefined, true],
    ["pause", tableWords.pause, fillGaps, !grid.descending],
    ["uneven", tableWords.uneven, undefined, !grid.descending],
    ["missing", tableWords.missingRows, fillGaps, !grid.descending && !grid.uneven],
  ] as const;
  const length = grid.pause ? pauseLength(grid.pause, times) : "";
  return flaws.flatMap(([name, words, option, matters]) => {
    const flaw = grid[name];
    if (!flaw || !matters) return [];
    const values = { column: times.label, line: lines[flaw.row] ?? 0, count: flaw.count, length };
    return note(`time-${name}`, words, values, option);
  });
}
