// A header with fewer names than its rows have cells.

import { tableWords } from "../locales/table.ts";
import { type Body, usedWidth } from "./body.ts";
import { isValue } from "./cells.ts";
import { parseClock, parseDate } from "./dates.ts";
import type { Header } from "./header.ts";
import { isTimeName } from "./names.ts";
import { parseNumeral } from "./numbers.ts";
import { excerpt, note, quoteRow, refusal } from "./refusal.ts";
import type { Note, TextRow } from "./types.ts";
import { isSensorUnit } from "./units.ts";

/** Names that suit a first column which counts or labels the rows. */
const INDEX_NAME =
  /^(?:i|x|id|no\.?|nr\.?|num\w*|count\w*|rec\w*|row|seq\w*|frame|tick\w*|millis\w*|micros\w*|[mu]?s|secs?|elapsed.*|name|label|site|station)(?: ?[[(].*)?$/i;
/** The share of the rows that must have the extra cells. Otherwise the long rows are the faulty ones. */
const AGREEING_SHARE = 0.75;

function column(rows: readonly TextRow[], index: number): string[] {
  return rows.map(({ cells }) => cells[index] ?? "");
}

function isStamp(cell: string): boolean {
  return (parseDate(cell) ?? parseClock(cell)) !== undefined;
}

/** Whether the cells count the rows or label them, rather than measure something. */
function isIndex(cells: readonly string[]): boolean {
  if (cells.every(isStamp)) return true;
  if (!cells.some(isValue)) return new Set(cells).size === cells.length;
  const values = cells.map((cell) => parseNumeral(cell)?.value ?? Number.NaN);
  const steps = values.slice(1).map((value, row) => value - (values[row] ?? 0));
  const rising = steps.filter((step) => step > 0).length;
  // A long log may repeat a time now and then. Three measurements may rise by chance, but hardly by even steps.
  if (steps.length > 8) return steps.every((step) => step >= 0) && rising > 0.75 * steps.length;
  const [first = 0, second = Number.NaN] = steps;
  return rising === steps.length && (rising > 2 || Math.abs(second / first - 1) < 0.2);
}

/** The columns that the header leaves out, where the data show which they are. */
function unnamedColumns(names: readonly string[], rows: readonly TextRow[], width: number): number[] {
  const extra = width - names.length;
  const all = Array.from({ length: width }, (_, index) => index);
  const units = all.filter((index) => {
    const [first = "", ...rest] = column(rows, index);
    return index > 0 && isSensorUnit(first) && rest.every((cell) => cell === first);
  });
  if (units.length === extra) return units;
  const [lead = ""] = names;
  const dateAndClock = [0, 1].every((index) => column(rows, index).every(isStamp));
  if (isTimeName(lead) || INDEX_NAME.test(lead))
    return dateAndClock && !isTimeName(names[1] ?? "") ? [1] : [];
  if (dateAndClock && extra > 1) return [0, 1];
  return isIndex(column(rows, 0)) ? [0] : [];
}

/** Whether unquoted decimal commas, or thousands separators, would explain every extra cell. */
function mayBeSplitNumbers(rows: readonly TextRow[], width: number, extra: number): boolean {
  const hasPoints = rows.some(({ cells }) => cells.some((cell) => parseNumeral(cell)?.mark === "point"));
  const [whole, rest] = hasPoints ? [/^-?[1-9]\d{0,2}$/, /^\d{3}(?:\.\d+)?$/] : [/^-?\d+$/, /^\d+$/];
  const joins = Array.from({ length: width - 1 }, (_, at) => {
    const [left, right] = [column(rows, at), column(rows, at + 1)];
    // Decimals are written to a fixed length, or else with no zero at their end.
    const areDecimals =
      new Set(right.map(({ length }) => length)).size === 1 || !right.some((cell) => /\d0$/.test(cell));
    const fit = left.every((cell) => whole.test(cell)) && right.every((cell) => rest.test(cell));
    return fit && (hasPoints || areDecimals) && !(at === 0 && isIndex(left));
  });
  let pairs = 0;
  for (let at = 0; at < joins.length; at += joins[at] ? 2 : 1) pairs += Number(joins[at]);
  return pairs >= extra;
}

/**
 * Gives a short header one name a column, some of them empty, and says how. `commaInDoubt` is true
 * if commas separate the cells and the user has not ruled out that they also stand inside numbers.
 */
export function widenHeader(
  header: Header,
  sample: readonly TextRow[],
  body: Body,
  commaInDoubt: boolean,
): Note[] {
  const { names, block } = header;
  const width = usedWidth(body);
  if (!names) return [];
  // Separators at the ends of the rows are at the end of the header too.
  const count = Math.max(names.cells.findLastIndex(Boolean) + 1, names.cells.length - (body.width - width));
  if (count >= width) return [];
  const data = sample.filter((row) => row.line > names.line && row.cells.some(isValue));
  const rows = data.filter((row) => row.cells.length === body.width);
  if (rows.length === 0 || rows.length < AGREEING_SHARE * data.length) return [];

  const unnamed = unnamedColumns(names.cells.slice(0, count), rows, width);
  if (commaInDoubt && unnamed.length === 0 && mayBeSplitNumbers(rows, width, width - count)) {
    const values = { ...quoteRow(rows[0]), width, count };
    throw refusal("delimiter", "ambiguous", tableWords.splitNumbers, values);
  }
  for (const { cells } of new Set([
    names,
    ...block.filter((row) => row.cells.length === names.cells.length),
  ])) {
    for (const index of unnamed) cells.splice(index, 0, "");
    while (cells.length < width) cells.push("");
  }
  const first = names.cells.findIndex(Boolean);
  const values = {
    line: names.line,
    count,
    width,
    name: excerpt(names.cells[first] ?? ""),
    number: first + 1,
  };
  return [note("short-header", tableWords.shortHeader, values)];
}
