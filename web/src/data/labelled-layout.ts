// Recognises a log of labelled values, and works out its columns.

import { FilterlabError } from "../api/error.ts";
import { type GapTest, isComment, isValue } from "./cells.ts";
import { detectDelimiter } from "./delimiter.ts";
import { LIMITS } from "./limits.ts";
import { isTimeName } from "./names.ts";
import { type Pair, parsePairs } from "./pairs.ts";
import { sharedSuffix, splitQuantity, unitOf } from "./quantities.ts";
import { printable } from "./refusal.ts";
import { findWords, splitRows } from "./rows.ts";
import { checkWidth } from "./size.ts";
import type { Heading } from "./types.ts";
import { splitUnit } from "./units.ts";

const SAMPLED_VALUES = 50;
/** A name on fewer lines than this share of another's, and part of it, is that name with letters lost. */
const RARE = 0.2;
/** The most different lines of text that are counted. */
const COUNTED_TEXTS = 1000;

export interface LabelledLayout {
  headings: Heading[];
  /** The column of each name. */
  columns: Map<string, number>;
  suffixes: string[];
  /** The columns that nearly every line has, so that a line without one was cut short. */
  usual: number[];
  /** True where one row's values are spread over several lines. */
  spread: boolean;
  /** Lines that the logger prints with every reading, such as "Requesting temperatures". */
  chatter: Set<string>;
}

function isMeasured({ name, value }: Pair): boolean {
  return name !== "" && (isValue(value) || splitQuantity(value) !== undefined);
}

/** The pairs of a line that has a labelled value. Nothing but a fault puts one name twice on a line. */
export function soundPairs(line: string, isGap: GapTest): Pair[] | undefined {
  const pairs = parsePairs(line);
  const measured = pairs?.some((pair) => isMeasured(pair) || (pair.value && pair.name && isGap(pair.value)));
  return measured && new Set(pairs?.map(({ name }) => name)).size === pairs?.length ? pairs : undefined;
}

/** A line without its stamp, or the label of a line like "State: idle", so that a message is the same each time. */
export function messageOf(line: string): string {
  const message = line.replace(/^[\d[][\d\s:./TZ[\]>-]*/, "").trim();
  return /^[\p{L} ]+[:=][\p{L} ]+$/u.test(message) ? message.replace(/[:=].*/, "") : message;
}

/** The separator that the lines would have as a plain table. */
function plainDelimiter(sample: readonly string[], isGap: GapTest): string {
  try {
    return detectDelimiter(sample, 1, isGap).delimiter;
  } catch (error) {
    if (error instanceof FilterlabError) return "";
    throw error;
  }
}

/** Whether the data are labelled values, rather than a table with such lines above it or such text in it. */
export function isLabelled(sample: readonly string[], isGap: GapTest): boolean {
  const lines = sample.filter((line) => /[\p{L}\d]/u.test(line) && !isComment(line));
  const later = lines.slice(Math.floor(lines.length / 2));
  const labelled = later.filter((line) => soundPairs(line, isGap));
  if (3 * labelled.length < later.length || labelled.length === 0) return false;
  const isRow = (line: string): boolean =>
    !soundPairs(line, isGap) && line.split(/[\s,;|]+/).some(isValue) && !/\p{L}{3}.*\p{L}{3}/u.test(line);
  if (2 * later.filter(isRow).length > labelled.length || (lines.length < 8 && isRow(lines.at(-1) ?? "")))
    return false;
  const names = lines
    .flatMap((line) => soundPairs(line, isGap)?.filter(isMeasured) ?? [])
    .map(({ name }) => name);
  if (new Set(names).size === names.length && !lines.every((line) => soundPairs(line, isGap))) return false;

  const delimiter = plainDelimiter(sample, isGap);
  const rows = delimiter.trim() || delimiter === "\t" ? splitRows(lines, 1, delimiter) : [];
  const data = rows.find(({ text }) => text === labelled[0])?.cells ?? [];
  const isHeader = (cells: string[]): boolean =>
    cells.length === data.length && cells.every((cell) => /^\p{L}[^:=]*$/u.test(cell));
  return !(data.some(isValue) && rows.some(({ cells }) => isHeader(cells)));
}

/**
 * In "Temp: 21.4 Hum: 40" the values are also the second and fourth cells of a plain table. They keep
 * those numbers, so that a column's number means the same with and without a chosen separator.
 */
function plainPositions(line: string, pairs: readonly Pair[], delimiter: string): number[] | undefined {
  if (delimiter === "") return undefined;
  const words = findWords(line);
  const cells = delimiter === " " ? words.map(({ text }) => text) : line.split(delimiter);
  const positions = pairs.map(({ start }) =>
    delimiter === " "
      ? words.findIndex(({ end }) => end > start)
      : line.slice(0, start).split(delimiter).length - 1,
  );
  const standsAlone = pairs.some(({ name }, at) => name && isValue(cells[positions[at] ?? 0]?.trim() ?? ""));
  const apart = positions.every((position, at) => position > (positions[at - 1] ?? -1));
  return standsAlone && apart ? positions : undefined;
}

function headingOf(label: string, suffix: string): Heading {
  const name = printable(label);
  const split = splitUnit(name);
  const unit = unitOf(suffix) || split.unit;
  const lastWord = split.name.split(" ").at(-1) ?? "";
  // "x" may stand for "Accel x", but "index" not for "Heat index", which would then pass for a time.
  const short = /^\D/.test(lastWord) && !isTimeName(lastWord) ? [lastWord] : [];
  return {
    name,
    ...(unit && { unit }),
    aliases: [...new Set([split.name, ...short])].filter((alias) => alias !== name),
  };
}

/** Goes through every line, since a name may first appear late. */
export function surveyLabels(
  lines: Iterable<string>,
  sample: readonly string[],
  isGap: GapTest,
): LabelledLayout {
  const seen = new Map<string, { count: number; values: string[] }>();
  const texts = new Map<string, number>();
  let total = 0;
  for (const line of lines) {
    const pairs = isComment(line) ? [] : soundPairs(line, isGap);
    const text = pairs ? "" : messageOf(line);
    if (text && (texts.size < COUNTED_TEXTS || texts.has(text))) texts.set(text, (texts.get(text) ?? 0) + 1);
    if (pairs?.length) total += 1;
    for (const { name, value } of pairs ?? []) {
      const entry = seen.get(name) ?? { count: 0, values: [] };
      seen.set(name, entry);
      entry.count += 1;
      if (entry.values.length < SAMPLED_VALUES && !isGap(value)) entry.values.push(value);
    }
    if (seen.size > 50 * LIMITS.columns) checkWidth(seen.size);
  }

  const countOf = (name: string): number => seen.get(name)?.count ?? 0;
  const most = [...seen].reduce((top, [name, { count }]) => (name ? Math.max(top, count) : top), 0);
  const repeated = [...seen.keys()].filter((name) => countOf(name) > 1 || most === 1);
  checkWidth(repeated.length);
  const names = repeated.filter(
    (name) =>
      !name || !repeated.some((whole) => countOf(name) < RARE * countOf(whole) && whole.endsWith(name)),
  );

  const known = (line: string): Pair[] | undefined => {
    const pairs = soundPairs(line, isGap);
    return pairs?.every(({ name }) => names.includes(name)) ? pairs : undefined;
  };
  const fullest = sample.reduce(
    (best, line) => ((known(line)?.length ?? 0) > (known(best)?.length ?? 0) ? line : best),
    "",
  );
  const pairs = known(fullest) ?? [];
  const spread = 3 * most <= 2 * total && !names.includes("");
  const positions = spread ? undefined : plainPositions(fullest, pairs, plainDelimiter(sample, isGap));
  const columns = new Map(spread ? [] : pairs.map(({ name }, at) => [name, positions?.[at] ?? at]));
  let width = Math.max(-1, ...columns.values()) + 1;
  for (const name of names) if (!columns.has(name)) columns.set(name, width++);

  const headings = Array.from({ length: width }, () => headingOf("", ""));
  const suffixes = headings.map(() => "");
  for (const [name, column] of columns) {
    const values = seen.get(name)?.values ?? [];
    const isStamp = !name && values.some((value) => /\d[:/-]\d/.test(value)) && !columns.has("time");
    suffixes[column] = sharedSuffix(values);
    headings[column] = headingOf(isStamp ? "time" : name, suffixes[column]);
  }
  const chatter = [...texts].filter(([, count]) => count > 1 && count >= 0.8 * most).map(([text]) => text);
  const usual = [...columns].filter(([name]) => countOf(name) >= 0.75 * total).map(([, column]) => column);
  return { headings, columns, suffixes, usual, spread, chatter: new Set(chatter) };
}
