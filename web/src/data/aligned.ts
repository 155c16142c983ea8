import type { Body } from "./body.ts";
import { findWords } from "./rows.ts";

interface Span {
  start: number;
  end: number;
}

/** Places the words of a row in a table set out with spaces, or gives undefined where that is not certain. */
export type Aligner = (text: string) => string[] | undefined;

/** Where each column lies in the full rows, if no two overlap. */
function columnSpans({ rows, width }: Body): Span[] {
  const full = rows.map((row) => findWords(row.text));
  const spans = Array.from({ length: width }, (_, column) => ({
    start: Math.min(...full.map((words) => words[column]?.start ?? 0)),
    end: Math.max(...full.map((words) => words[column]?.end ?? 0)),
  }));
  const apart = spans.every((span, column) => span.start > (spans[column - 1]?.end ?? -1));
  return apart ? spans : [];
}

/** Other ways to divide a line: at wide spaces, with units kept by their names, or with "date time" as one name. */
function regroupings(text: string, stamp: number): string[][] {
  const words = text.trim().split(/\s+(?![\s[(])/);
  const stamped = [
    ...words.slice(0, stamp),
    words.slice(stamp, stamp + 2).join(" "),
    ...words.slice(stamp + 2),
  ];
  return [
    text.trim().split(/\s{2,}|\t/),
    words,
    ...(stamp >= 0 && !/(?:^|\s)[+-]?\d/.test(text) ? [stamped] : []),
  ];
}

/** An empty cell leaves no word, and a name may have several, so such rows are read by position. */
export function aligner(body: Body): Aligner {
  const spans = columnSpans(body);
  const stamp = body.rows[0]?.cells.findIndex((cell) => /\d \d\d?:/.test(cell)) ?? -1;
  const padded = body.rows.some((row) => row.text.includes("  "));
  return (text) => {
    const regrouped = regroupings(text, stamp).find((cells) => cells.length === body.width);
    if (regrouped || !(padded || text.includes("  "))) return regrouped;
    const cells = spans.map(() => "");
    for (const word of findWords(text)) {
      const under = (span: Span): boolean => word.start < span.end && word.end > span.start;
      const column = spans.findIndex(under);
      if (column < 0 || column !== spans.findLastIndex(under)) return undefined;
      cells[column] = `${cells[column]} ${word.text}`.trim();
    }
    return cells;
  };
}
