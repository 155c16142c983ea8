import { fileWords } from "../locales/files.ts";
import type { Values, Words } from "../locales/words.ts";
import { LIMITS } from "./limits.ts";
import { asThousands, parseNumeral, toAscii } from "./numbers.ts";
import { excerpt, refusal } from "./refusal.ts";

type Rows = number[][];

const LONGEST_TEXT = 32 * LIMITS.matrixSide ** 2;
const CALL = /^(?:np\.|numpy\.)?(array|asarray|matrix|diag|eye|identity|zeros|ones) ?\((.*)\)$/s;

function fault(words: Words, values?: Values): Error {
  return refusal("matrix", "syntax", words, values);
}

function checkSide(side: number): number {
  if (Number.isInteger(side) && side >= 1 && side <= LIMITS.matrixSide) return side;
  throw refusal("matrix", "limit", fileWords.matrixSize, { limit: LIMITS.matrixSide });
}

function build(height: number, width: number, entry: (row: number, column: number) => number): Rows {
  return Array.from({ length: checkSide(height) }, (_, row) =>
    Array.from({ length: checkSide(width) }, (_, column) => entry(row, column)),
  );
}

/** A number as a program writes it, or a quotient of two. NaN if it is neither. */
function scalar(text: string): number {
  const [top = Number.NaN, bottom = 1, ...more] = text.split("/").map((part) => {
    const numeral = /[, ']/.test(part.trim()) ? undefined : parseNumeral(part.trim());
    return numeral?.value ?? Number.NaN;
  });
  return more.length === 0 ? top / bottom : Number.NaN;
}

function toNumbers(cells: string[][], read: (text: string) => number): Rows {
  const width = cells[0]?.length ?? 0;
  if (width === 0) throw fault(fileWords.matrixEmpty);
  const rows = build(cells.length, width, (row, column) => {
    const text = cells[row]?.[column];
    const value = text === undefined ? 0 : read(text);
    if (Number.isFinite(value)) return value;
    throw fault(fileWords.matrixEntry, { row: row + 1, column: column + 1, text: excerpt(text ?? "") });
  });
  const ragged = cells.findIndex((row) => row.length !== width);
  if (ragged < 0) return rows;
  throw fault(fileWords.matrixRagged, { row: ragged + 1, count: cells[ragged]?.length ?? 0, width });
}

/** Cells copied from a spreadsheet, which may have decimal commas and thousands separators. */
function parseRange(text: string): Rows {
  const cells = text.split("\n").map((line) => line.split("\t").map((cell) => cell.trim()));
  const numerals = cells.flat().map(parseNumeral);
  const marks = new Set(
    numerals.flatMap((numeral) => (numeral?.mark && !numeral.ambiguous ? numeral.mark : [])),
  );
  const [mark] = marks;
  return toNumbers(cells, (cell) => {
    const numeral = parseNumeral(cell);
    if (!numeral?.ambiguous) return numeral?.value ?? scalar(cell);
    if (marks.size === 1) return numeral.mark === mark ? numeral.value : asThousands(numeral.value);
    if (marks.size === 0 && numeral.mark === "point") return numeral.value;
    throw fault(fileWords.matrixAmbiguous, { text: cell });
  });
}

function splitEntries(row: string): string[] {
  const text = row
    .trim()
    .replace(/,$/, "")
    .replace(/\s?\/\s?/g, "/")
    .trim();
  // "1,5 2,5" is four entries to MATLAB and two to a German reader, and no one writes 05 for 5.
  if (/\d,0\d/.test(text) || (/\d,\d/.test(text) && /\d\s+[-+\d]/.test(text))) {
    throw fault(fileWords.matrixCommas, { text: excerpt(text) });
  }
  return text === "" ? [] : text.split(/\s*,\s*|\s+/);
}

function parseLiteral(text: string): Rows {
  const bracketed = /^\[(.*)\]$/s.exec(text)?.[1];
  const body = bracketed ?? text;
  const innerRow = /\[([^[\]]*)\]/g;
  const nested = [...body.matchAll(innerRow)].map((match) => match[1] ?? "");
  const stray = nested.length > 0 ? /[^\s,;]/.test(body.replace(innerRow, "")) : /[[\]]/.test(body);
  if (stray) throw fault(fileWords.matrixBrackets);
  const rows = nested.length > 0 ? nested : body.split(/[;\n]/).filter((row) => row.trim() !== "");
  if (bracketed === undefined && rows.length > 1 && rows.every((row) => /^\s?-?\d+,\d+\s?$/.test(row))) {
    throw fault(fileWords.matrixCommas, { text: excerpt(rows[0] ?? "") });
  }
  return toNumbers(rows.map(splitEntries), scalar);
}

function parseCall(name: string, argument: string): Rows {
  const text = argument.replace(/,\s?(dtype\s?=\s?)?[a-z][\w.]*\s?$/, (tail) =>
    /float|int|dtype/.test(tail) ? "" : tail,
  );
  const rows = parseLiteral(
    text
      .trim()
      .replace(/^(['"])(.*)\1$/s, "$2")
      .replaceAll("(", "[")
      .replaceAll(")", "]"),
  );
  if (["array", "asarray", "matrix"].includes(name)) return rows;
  const list = rows.flat();
  if (list.length !== Math.max(rows.length, rows[0]?.length ?? 0)) throw fault(fileWords.matrixBrackets);
  if (name === "diag") return build(list.length, list.length, (i, j) => (i === j ? (list[i] ?? 0) : 0));
  if (list.length > 2) throw fault(fileWords.matrixBrackets);
  const [height = 0, width = height] = list;
  return build(height, width, (i, j) => Number(name === "ones" || (name !== "zeros" && i === j)));
}

function parseTerm(text: string): Rows {
  const upright = text.replace(/(?<=[\])])(\.?'|\.T)$/, "");
  const [, name, argument = ""] = CALL.exec(upright) ?? [];
  const rows = name ? parseCall(name, argument) : parseLiteral(upright);
  return upright === text ? rows : build(rows[0]?.length ?? 0, rows.length, (i, j) => rows[j]?.[i] ?? 0);
}

/** A matrix, perhaps with a factor before or after it, as in `0.1 * eye(2)` and MATLAB's `1.0e+03 *`. */
function parseProduct(text: string): Rows {
  const [, before, rest] = /^([^\s*[\],;]+) ?\*\s*([[a-z].*|(?<=\n ?).+)$/s.exec(text) ?? [];
  const [, first, after] = /^(.*[\])']) ?\* ?([^\s*]+)$/s.exec(text) ?? [];
  const factor = scalar(before ?? after ?? "");
  if (Number.isNaN(factor)) return parseTerm(text);
  const products = parseTerm(rest ?? first ?? "").map((row) => row.map((value) => String(value * factor)));
  return toNumbers(products, Number);
}

/**
 * Reads a matrix written in MATLAB, NumPy or JSON notation, or copied from a spreadsheet.
 * A flat list is one row. A refusal has the path "matrix".
 */
export function parseMatrix(source: string): Rows {
  if (source.length > LONGEST_TEXT) checkSide(Number.POSITIVE_INFINITY);
  const lines = toAscii(source).replace(/\r\n?/g, "\n");
  if (lines.includes("\t") && !/[[(;=]|,\t|^\t.*\n\t/.test(lines)) {
    return parseRange(
      lines
        .split("\n")
        .filter((line) => /[^ ]/.test(line))
        .join("\n"),
    );
  }
  const code = lines
    .replace(/(?<![\d.])%.*|#.*/g, "")
    .replace(/\s+/g, (space) => (space.includes("\n") ? "\n" : " "))
    .replace(/ ?(?<![\n[])\.\.\.\n/g, " ")
    .trim()
    .replace(/^"?[a-z_][\w.]*"? ?[=:]\s?/i, "")
    .replace(/\s?[;,]$/, "");
  return parseProduct(code);
}
