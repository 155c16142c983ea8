import { tableWords } from "../locales/table.ts";
import { type Body, numericCells } from "./body.ts";
import { isValue, resemblesValue } from "./cells.ts";
import { printable, refusal } from "./refusal.ts";
import type { Heading, TextRow } from "./types.ts";
import { bareUnit, isUnit, splitUnit } from "./units.ts";

const LONGEST_NAME = 200;

export interface Header {
  names?: TextRow;
  units?: TextRow;
  /** The rows of text just above the data, names and units included. */
  block: TextRow[];
}

/** Dashes under the names mean "no unit", or underline them, unless the data use a dash for a gap. */
function isDashes({ cells }: TextRow, body: Body): boolean {
  const dashed = cells.some(Boolean) && cells.every((cell) => /^:?[-–—=]*:?$/.test(cell));
  return dashed && !body.dashIsGap;
}

function isUnitsRow(row: TextRow, body: Body): boolean {
  if (isDashes(row, body)) return true;
  const cells = numericCells(row, body);
  // "5m" is a damaged value, but "10^8 m3" and "1/s" are units.
  const damaged = (cell: string): boolean => resemblesValue(cell) && !/^1(?:$|\/|0+\W|e\d+ )/u.test(cell);
  return !cells.every(isValue) && cells.every((cell) => isUnit(cell) && !damaged(cell));
}

/** Whether a row has names, units or a title where the data have values. */
function isLabelRow(row: TextRow, body: Body): boolean {
  const cells = numericCells(row, body);
  if (isUnitsRow(row, body)) return true;
  if (cells.length === 0) return row.cells.length < body.width && !row.cells.every(body.isGap);
  return !cells.some(isValue) && !cells.every(resemblesValue);
}

/** In one column, "about 12" directly under a one-word name is data, not a name under a title. */
function isBadFirstValue(row: TextRow, above: TextRow | undefined): boolean {
  const underName =
    above?.line === row.line - 1 && above.cells.length === 1 && /^\S+$/.test(above.text.trim());
  return underName && row.cells.length === 1 && /^\p{L}+ [\d.,]+$/u.test(row.text);
}

/** A header may name columns by numbers, as in "time,400,500" or pandas' ",0,1". */
function namesByNumbers(row: TextRow, body: Body): boolean {
  const [first = "", ...rest] = row.cells;
  if (first === "" && rest.length > 0 && rest.every((cell, column) => cell === String(column))) return true;
  const [lead = "0"] = numericCells(row, body);
  return row.cells.length >= body.width && !resemblesValue(lead) && !isValue(lead);
}

function rowsAboveData(rows: readonly TextRow[], body: Body): TextRow[] {
  const isData = (row: TextRow): boolean => {
    const cells = numericCells(row, body);
    const sound = cells.every(isValue) && (cells.length > 0 || !body.valued);
    return sound && row.cells.length >= body.width && !namesByNumbers(row, body);
  };
  const end = rows.findIndex((row) => row === body.rows[0] || isData(row));
  return rows.slice(0, end);
}

/** Finds the names and the units among the rows above the data. */
export function findHeader(rows: readonly TextRow[], body: Body): Header {
  const used = Math.max(...body.rows.map((row) => row.cells.findLastIndex(Boolean) + 1));
  const filled = (row: TextRow): number => Math.min(row.cells.filter(Boolean).length, used);
  const top = rowsAboveData(rows, body);
  const isLabel = top.map(
    (row, at) =>
      isLabelRow(row, body) && !(at === 0 && isDashes(row, body)) && !isBadFirstValue(row, top[at - 1]),
  );
  const spanned = top.some((row, at) => isLabel[at] && row.cells.length >= used && 2 * filled(row) > used);
  const numbered =
    spanned || (used === 1 && isLabel.includes(true))
      ? undefined
      : top.findLast((row, at) => !isLabel[at] && namesByNumbers(row, body));
  if (numbered) return { names: numbered, block: [numbered] };

  const end = isLabel.lastIndexOf(true) + 1;
  const block = top.slice(isLabel.slice(0, end).lastIndexOf(false) + 1, end);
  const most = Math.max(...block.map(filled));
  const fullest = block.filter((row) => filled(row) === most);
  const unitsUnder = (row: TextRow): TextRow | undefined => {
    const next = block[block.indexOf(row) + 1];
    return next?.line === row.line + 1 && isUnitsRow(next, body) ? next : undefined;
  };
  const names = fullest.findLast(unitsUnder) ?? fullest.at(-1);
  const isTitle = used > 1 && names?.cells.length === 1;
  return isTitle || !names ? { block } : { names, units: unitsUnder(names), block };
}

/** The header on the line that the user gave, which is the first of `rows`. */
export function chosenHeader(rows: readonly TextRow[], line: number, body: Body): Header {
  if (line === 0) return { block: [] };
  const [names, next] = rows;
  if (names?.line !== line) throw refusal("headerLine", "option", tableWords.noSuchHeader, { line });
  return next && isUnitsRow(next, body)
    ? { names, units: next, block: [names, next] }
    : { names, block: [names] };
}

export function headingsOf({ names, units, block }: Header, width: number): Heading[] {
  const clean = (row: TextRow | undefined, column: number): string =>
    printable(row?.cells[column]?.slice(0, LONGEST_NAME) ?? "")
      .replace(/\s+/g, " ")
      .trim();
  // In one column, the supposed name could be a bad first value: matching the text above would hide that.
  const others = width > 1 ? block.filter((row) => row.cells.length > 1) : units ? [units] : [];
  return Array.from({ length: width }, (_, column) => {
    const name = clean(names, column);
    const split = splitUnit(name);
    const unit = bareUnit(clean(units, column)).replace(/^-+$/, "") || split.unit;
    const aliases = [split.name, ...others.map((row) => clean(row, column))];
    return { name, ...(unit && { unit }), aliases: aliases.filter((alias) => alias && alias !== name) };
  });
}
