import { tableWords } from "../locales/table.ts";
import { commonest } from "./body.ts";
import { type GapTest, isValue, resemblesValue } from "./cells.ts";
import { parseNumeral } from "./numbers.ts";
import { findSuffixes, splitQuantity, withoutSuffix, withoutSuffixes } from "./quantities.ts";
import { note, quoteRow, refusal } from "./refusal.ts";
import { splitRows } from "./rows.ts";
import type { Note, TextRow } from "./types.ts";

/** In order of preference, where two explain a file equally well. */
const DELIMITERS = ["\t", ";", "|", ",", "，", " "];
/** Measurements seldom rise by a whole unit in more rows than this, one after the other. */
const CHANCE_RUN = 8;
/** How much more a separator counts if it also splits a line of text into that many names. */
const HEADER_WEIGHT = 3;

interface Choice {
  delimiter: string;
  notes: Note[];
}

interface Split {
  delimiter: string;
  rows: TextRow[];
  /** How many characters lie in numbers, dates and marked gaps, in the rows of the usual width. */
  score: number;
}

function isName(cell: string): boolean {
  return !isValue(cell) && !resemblesValue(cell.replace(/^"/, ""));
}

function isNumeral(row: TextRow): boolean {
  return parseNumeral(row.text.trim()) !== undefined;
}

function countsUp(rows: readonly TextRow[]): boolean {
  return rows.every((row, at) => at === 0 || Number(row.cells[0]) > Number(rows[at - 1]?.cells[0]));
}

/**
 * Decides for a file whose every line of data, like "12,5" or "1 120", is one number as well as two.
 * `above` is the line before the data.
 */
function oneColumnOrTwo(delimiter: string, data: readonly TextRow[], above: TextRow | undefined): Choice {
  const split = data.filter((row) => row.cells.length > 1);
  const values = quoteRow(split[0]);
  const one = { delimiter: "", notes: [note("one-column", tableWords.oneColumn, values, "delimiter")] };
  const padded = split.some((row) => /^0\d/.test(row.cells[1] ?? ""));
  const whole = split.length < data.length;
  const indexed = !whole && !padded && countsUp(data);
  const named = above?.cells.length ?? 0;
  // A comma or a space inside one name, as in "Flow, m3/s", looks like two names.
  const prose = delimiter === " " || (/, /.test(above?.text ?? "") && !indexed);
  const unsure = prose && (padded || whole || delimiter !== " ");
  if (named > 1 && !unsure) return { delimiter, notes: [] };
  if (padded || (named === 1 && !(indexed && data.length > CHANCE_RUN))) return one;
  if (named > 0 || !indexed) throw refusal("delimiter", "ambiguous", tableWords.oneColumnOrTwo, values);
  return { delimiter, notes: [note("two-columns", tableWords.twoColumns, values, "delimiter")] };
}

/** Where each line is one number with its unit, the lines without it. Two names keep "21.5 C" as two columns. */
function withoutLoneUnit(lines: readonly string[], isGap: GapTest): readonly string[] {
  const [suffix] = findSuffixes(splitRows(lines, 1, ""), isGap);
  if (!suffix || /[,;]$/.test(suffix)) return lines;
  const first = lines.findIndex((line) => splitQuantity(line.trim()));
  const twoNames = /^\s*\w+\s+\w+\s*$/.test(lines[first - 1] ?? "") && lines[first]?.includes(` ${suffix}`);
  return twoNames ? lines : lines.map((line) => withoutSuffix(line.trim(), suffix, isGap));
}

/** The separator under which most of the sample reads as values. */
export function detectDelimiter(lines: readonly string[], firstLine: number, isGap: GapTest): Choice {
  const sample = withoutLoneUnit(lines, isGap);
  const split = (delimiter: string): Split => {
    const written = splitRows(sample, firstLine, delimiter);
    // A comma after a value is a suffix only once spaces are known to be the separator.
    const units = delimiter
      ? findSuffixes(written, isGap).map((suffix) => (/[,;]$/.test(suffix) ? "" : suffix))
      : [];
    const rows = written.map((row) => withoutSuffixes(row, units, isGap));
    const width = commonest(rows.filter((row) => row.cells.some(isValue)).map((row) => row.cells.length));
    const read = rows
      .flatMap((row) => (row.cells.length > 1 && (row.cells.length === width || width < 2) ? row.cells : []))
      .filter((cell) => isValue(cell) || isGap(cell));
    const headed = width > 1 && rows.some(({ cells }) => cells.length === width && cells.every(isName));
    return {
      delimiter,
      rows,
      score: read.join("").replaceAll(" ", "").length * (headed ? HEADER_WEIGHT : 1),
    };
  };
  const splitsData = ({ rows }: Split): boolean => {
    const data = rows.filter((row) => row.cells.some(isValue));
    const judged = data.length > 0 ? data : rows;
    // White space after commas is padding.
    return judged.some(({ cells: [first = "", second] }) => second !== undefined && !/[,;]$/.test(first));
  };
  const candidates = DELIMITERS.filter((delimiter) => sample.some((line) => line.includes(delimiter)))
    .map(split)
    .filter(splitsData);
  const [best] = candidates.sort((a, b) => b.score - a.score);
  const single = split("");
  if (!best) return { delimiter: "", notes: [] };

  // The words of a title and the parts of a date do not make columns.
  const alone = single.rows.filter((row) => isValue(row.cells[0] ?? ""));
  const start = alone[0]?.line ?? Number.POSITIVE_INFINITY;
  const valued = best.rows.filter((row) => row.line >= start && row.cells.some(isValue));
  const divided = valued.filter((row) => row.cells.length > 1);
  const isSound = (row: TextRow): boolean => row.cells.every((cell) => isValue(cell) || isGap(cell));
  const proven = divided.some((row) => !isValue(row.text.trim()) && isSound(row));
  if (alone.length === 0 || proven) return { delimiter: best.delimiter, notes: [] };

  const above = best.rows.findLast(
    (row) => row.line < (divided[0]?.line ?? start) && !isValue(row.text.trim()) && !isGap(row.text.trim()),
  );
  if (divided.length > 0 && 2 * divided.filter(isNumeral).length >= divided.length) {
    return oneColumnOrTwo(
      best.delimiter,
      valued.filter((row) => row.line > (above?.line ?? 0)),
      above,
    );
  }
  const headed = best.delimiter !== " " && divided.length > 0 && (above?.cells.length ?? 0) > 1;
  return { delimiter: 2 * alone.length > valued.length && !headed ? "" : best.delimiter, notes: [] };
}
