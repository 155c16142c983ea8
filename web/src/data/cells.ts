import { parseClock, parseDate } from "./dates.ts";
import { parseNumeral } from "./numbers.ts";

const GAP_MARKS = [
  ...["", "na", "n/a", "n.a.", "<na>", "#n/a", "#na", "#nv", "nan", "-nan", "+nan", "nat"],
  ...["null", "\\n", "none", "nil", "missing", "-", "--", "---", "–", "—", ".", "?", "缺测", "缺失"],
];
const ERROR_WORD = /^(?:ERR|ERROR|FAIL|FAILED|INVALID|OVER|OVERFLOW|OL)$/;
const SODIUM = "Na";
const LONGEST_GAP_MARK = 64;

/** `#` starts a comment, except in a spreadsheet's error values and as the name of a first column. */
const COMMENT = /^\s*(?:#(?!(?:N\/?A|NV|#+)?[,;\t]|(?:N\/?A|NV)\b|[A-Z/0]+[!?])|%\s|\/\/|```)/i;

export type GapTest = (cell: string) => boolean;

/** The test for cells that mean "not measured". */
export function gapTest(missing: readonly string[] = []): GapTest {
  const marks = new Set([...GAP_MARKS, ...missing.map((mark) => mark.trim().toLowerCase())]);
  return (cell) => cell.length <= LONGEST_GAP_MARK && cell !== SODIUM && marks.has(cell.toLowerCase());
}

export function isValue(cell: string): boolean {
  return (parseNumeral(cell) ?? parseDate(cell) ?? parseClock(cell)) !== undefined;
}

/** A damaged number, such as "12x", "Inf" or a logger's "ERR", rather than a name such as "2m_temperature". */
export function resemblesValue(cell: string): boolean {
  if (/^\d+[a-z_]{4}\w*$/i.test(cell)) return false;
  return (
    /^(?:[<>~(+−$€£¥-]? ?[.,]?\d|[+-]?inf(?:inity)?$|#[A-Z/0]+[!?]$)/i.test(cell) || ERROR_WORD.test(cell)
  );
}

export function isComment(line: string): boolean {
  const first = line.charCodeAt(0);
  const startsWithDigit = first >= 48 && first <= 57;
  return !startsWithDigit && COMMENT.test(line);
}
