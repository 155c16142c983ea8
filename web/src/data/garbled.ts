import { tableWords } from "../locales/table.ts";
import { fill, type Words } from "../locales/words.ts";
import { excerpt } from "./refusal.ts";

/** How many lines a message quotes, and how many it gives by number. */
const QUOTED = 5;
export const NAMED_LINES = 200;

export interface Place {
  line: number;
  text?: string;
}

/** How many of so many rows may be garbled: 8, or one in 20 if that is more, but never above a quarter. */
export function garbledAllowance(rows: number): number {
  return Math.floor(Math.min(rows / 4, Math.max(8, rows / 20)));
}

/** Such as "line 4 (“3,N*5”), line 9 (“x”)". `count` may exceed the places that were kept. */
export function listLines(places: readonly Place[], count = places.length): Words {
  const named = places
    .slice(0, NAMED_LINES)
    .map(({ line, text }, at) =>
      at < QUOTED && text
        ? fill(tableWords.quotedLine, { line, text: excerpt(text) })
        : fill(tableWords.numberedLine, { line }),
    );
  const list = { en: named.map(({ en }) => en).join(", "), zh: named.map(({ zh }) => zh).join("、") };
  return count > named.length ? fill(tableWords.andMore, { list, count: count - named.length }) : list;
}
