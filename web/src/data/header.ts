import { tableWords } from "../locales/table.ts";
import { type Body, numericCells, usedWidth } from "./body.ts";
import { isValue, resemblesValue } from "./cells.ts";
import { describes, isCounterUnit, isFormatsRow, isMostlyUnits } from "./descriptors.ts";
import { isTimeName } from "./names.ts";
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
  const used = usedWidth(body);
  const filled = (row: TextRow): number => Math.min(row.cells.filter(Boolean).length, used);
  const top = rowsAboveData(rows, body);
  const isLabel = top.map(
    (row, at) =>
      (isLabelRow(row, body) || (at > 0 && used > 1 && isFormatsRow(row))) &&
      !(at === 0 && isDashes(row, body)) &&
      !isBadFirstValue(row, top[at - 1]),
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
  const lowest = fullest.findLast((row) => unitsUnder(row, block, body)) ?? fullest.at(-1);
  if (!lowest || (used > 1 && lowest.cells.length === 1)) return { block };
  return withUnits(namesAbove(lowest, block, used), block, body);
}

/** Climbs from a row of formats, units or the like to the row of names that it describes. */
export function namesAbove(row: TextRow, block: readonly TextRow[], width: number): TextRow {
  const above = block[block.indexOf(row) - 1];
  return above && describes(row, above, width) ? namesAbove(above, block, width) : row;
}

function unitsUnder(row: TextRow, block: readonly TextRow[], body: Body): TextRow | undefined {
  const next = block[block.indexOf(row) + 1];
  return next?.line === row.line + 1 && isUnitsRow(next, body) ? next : undefined;
}

export function withUnits(names: TextRow, block: TextRow[], body: Body): Header {
  const below = block.slice(block.indexOf(names) + 1);
  const units = unitsUnder(names, block, body) ?? below.find((row) => isMostlyUnits(row, usedWidth(body)));
  return { names, units, block };
}

/** The header on the line that the user gave, which is the first of `rows`, with any further header rows under it. */
export function chosenHeader(rows: readonly TextRow[], line: number, body: Body): Header {
  if (line === 0) return { block: [] };
  const [names, next] = rows;
  if (names?.line !== line) throw refusal("headerLine", "option", tableWords.noSuchHeader, { line });
  // In one column, a word under the name is more likely a bad first value.
  const isHeaderRow = (row: TextRow): boolean =>
    usedWidth(body) > 1 &&
    row.cells.length >= usedWidth(body) &&
    (isFormatsRow(row) || (numericCells(row, body).length > 0 && isLabelRow(row, body)));
  const hasUnits = next !== undefined && isUnitsRow(next, body);
  const end = rows.findIndex((row, at) => at > Number(hasUnits) && !isHeaderRow(row));
  const block = rows.slice(0, end < 0 ? 1 + Number(hasUnits) : end);
  return hasUnits ? { names, units: next, block } : withUnits(names, block, body);
}

/** pandas writes the name of its column of dates on a row of its own, under the others. This gives that column, or -1. */
function indexColumn({ names, block }: Header): number {
  const last = block.at(-1);
  if (!names || !last || last === names || last.cells.length < 2 || last.cells.filter(Boolean).length > 1)
    return -1;
  const column = last.cells.findIndex(Boolean);
  return /^(?:date|time)/i.test(last.cells[column] ?? "") && !isTimeName(names.cells[column] ?? "")
    ? column
    : -1;
}

/** An oscilloscope may number its samples, and give the seconds between them under "Increment". */
function sampleInterval({ names, units }: Header): string | undefined {
  const interval = Number(units?.cells[names?.cells.indexOf("Increment") ?? -1]);
  return units?.cells[0] === "Sequence" && interval > 0 ? `${interval} s` : undefined;
}

export function headingsOf(header: Header, width: number): Heading[] {
  const { names, units, block } = header;
  const index = indexColumn(header);
  const clean = (row: TextRow | undefined, column: number): string =>
    printable(row?.cells[column]?.slice(0, LONGEST_NAME) ?? "")
      .replace(/\s+/g, " ")
      .trim();
  // In one column, the supposed name could be a bad first value: matching the text above would hide that.
  const others = width > 1 ? block.filter((row) => row.cells.length > 1) : units ? [units] : [];
  return Array.from({ length: width }, (_, column) => {
    const name = clean(column === index ? block.at(-1) : names, column);
    const split = splitUnit(name);
    const written = bareUnit(clean(units, column)).replace(/^-+$/, "");
    const unit = isCounterUnit(written) ? sampleInterval(header) : written || split.unit;
    const texts = others.map((row) => clean(row, column));
    // Where names repeat, as "Close" does for each ticker, the rows together tell the columns apart.
    const aliases = [split.name, ...texts, ...(texts.length > 1 ? [texts.join(" ").trim()] : [])];
    return { name, ...(unit && { unit }), aliases: aliases.filter((alias) => alias && alias !== name) };
  });
}
