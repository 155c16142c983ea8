// A serial monitor puts its own time before each line: "12:34:56.789 -> 21.4,40.1".

import { isValue } from "./cells.ts";
import { splitQuantity } from "./quantities.ts";

const DATE = String.raw`\d{1,4}[-/.]\d\d?[-/.]\d{1,4}`;
const CLOCK = String.raw`\d{1,4}:\d\d(?::\d\d)?(?:\.\d+)?(?: [AP]M\b)?(?:Z|[+-]\d\d:?\d\d)?`;
/** A date, a time of day, or both. */
export const STAMP = `(?:(?:${DATE}[ T])?${CLOCK}|${DATE})`;
const STAMPED_LINE = new RegExp(String.raw`^\[?(${STAMP})\]?( ->|:)? +(?![ ,;\t]|\d+:\d)(.*)$`);

/** The stamp's name in a header that is set out like the lines, as in "time t1, t2". */
const STAMP_NAME = /^((?:date )?time\w*|date\w*) +(?=\p{L})(?!time\b)/iu;

function isMeasured(cell: string): boolean {
  return isValue(cell.trim()) || splitQuantity(cell.trim()) !== undefined;
}

function isStampedList(line: string, delimiter: string): boolean {
  const [, stamp, mark, rest] = STAMPED_LINE.exec(line) ?? [];
  const cells = rest?.split(delimiter).filter((cell) => cell.trim()) ?? [];
  if (rest === undefined || cells.length < 2 || !cells.every(isMeasured)) return false;
  // Without the monitor's arrow, "12,5" is one number, and "+0100" the stamp's time zone.
  return mark !== undefined || !(isMeasured(rest) || isValue(`${stamp} ${cells[0]}`));
}

/** For lines with a space after their stamp and another separator between their values: how to give them one separator. */
export function stampRewriter(sample: readonly string[]): ((line: string) => string) | undefined {
  const filled = sample.filter((line) => line.trim());
  const later = filled.slice(Math.floor(filled.length / 2));
  for (const delimiter of [";", ","]) {
    const lists = later.filter((line) => isStampedList(line, delimiter));
    if (2 * lists.length <= later.length) continue;
    const width = lists[0]?.split(delimiter).length;
    // A header with one name a cell shows that the stamp and what follows it are one column.
    const [first = ""] = filled;
    const names = first.split(delimiter);
    if (!/\d/.test(first) && names.length === width && /^\W*(?:time|date)\w*\W*$/i.test(names[0] ?? ""))
      continue;
    return (line) => {
      const [, stamp, , rest] = STAMPED_LINE.exec(line) ?? [];
      if (rest === undefined)
        return line.split(delimiter).length === width ? line.replace(STAMP_NAME, `$1${delimiter}`) : line;
      const cells = rest.split(delimiter);
      if (cells.some(isMeasured)) return stamp + delimiter + rest;
      return cells.length > 1 ? `time${delimiter}${rest}` : rest;
    };
  }
  return undefined;
}
