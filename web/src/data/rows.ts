import Papa from "papaparse";
import { isComment } from "./cells.ts";
import type { TextRow } from "./types.ts";

/** The most line breaks in the quoted cells of one row. Past that, a quote is taken as left open. */
const LINES_A_ROW = 50;
/** A quoted text, a date with its time of day, or a word. */
const WORD = /"[^"]*"(?!\S)|(?:\d[\d/.-]{5,9} \d\d?:\d\d\S*(?: [AP]M)?|\S+)/g;

export interface LineSource {
  readonly number: number;
  peek(ahead: number): string | undefined;
  take(): string | undefined;
}

export interface Word {
  text: string;
  start: number;
  end: number;
}

function unquote(word: string): string {
  return /^".*"$/.test(word) ? word.slice(1, -1).trim() : word;
}

export function findWords(text: string): Word[] {
  return Array.from(text.matchAll(WORD), ({ 0: word, index }) => ({
    text: unquote(word),
    start: index,
    end: index + word.length,
  }));
}

/** Splits a line with quotes, taking further lines while a cell stays open. Undefined if they are misplaced. */
function splitQuoted(first: string, delimiter: string, lines: LineSource): string[] | undefined {
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  // Papa Parse knows a quote only as a cell's first character.
  const tight = (line: string): string =>
    line.includes(' "')
      ? line
          .split(delimiter)
          .map((part) => part.replace(/^ +"/, '"'))
          .join(delimiter)
      : line;
  let text = tight(first);
  for (let ahead = 0; ahead <= LINES_A_ROW; ahead++) {
    const added = ahead === 0 ? first : lines.peek(ahead - 1);
    if (added === undefined) return undefined;
    if (ahead > 0) text += `\n${tight(added)}`;
    if (!added.includes('"')) continue;
    const { data, errors }: Papa.ParseResult<string[]> = parser.parse(`${text}\n`, 0, false);
    if (errors.some((error) => error.code !== "MissingQuotes")) return undefined;
    if (errors.length > 0) continue;
    for (let taken = 0; taken < ahead; taken++) lines.take();
    return data[0];
  }
  return undefined;
}

function splitCells(text: string, delimiter: string, lines: LineSource): string[] {
  if (delimiter === " ") return text.match(WORD)?.map(unquote) ?? [""];
  if (delimiter === "") return [unquote(text.trim())];
  const quoted = text.includes('"') && !isComment(text) ? splitQuoted(text, delimiter, lines) : undefined;
  return (quoted ?? text.split(delimiter)).map((cell) => cell.trim());
}

/** The next row, with its cells trimmed. Misplaced quotes are kept as text, so they swallow no rows. */
export function takeRow(lines: LineSource, delimiter: string): TextRow | undefined {
  const text = lines.take();
  if (text === undefined) return undefined;
  const line = lines.number;
  return { line, text, cells: splitCells(text, delimiter, lines) };
}

/** The rows of some lines, of which the first has the number `firstLine`. Comments are left out. */
export function splitRows(texts: readonly string[], firstLine: number, delimiter: string): TextRow[] {
  let next = 0;
  const lines: LineSource = {
    get number() {
      return firstLine + next - 1;
    },
    peek: (ahead) => texts[next + ahead],
    take: () => texts[next++],
  };
  const rows: TextRow[] = [];
  for (let row = takeRow(lines, delimiter); row; row = takeRow(lines, delimiter)) {
    if (!isComment(row.text) && row.cells.some(Boolean)) rows.push(row);
  }
  return rows;
}
