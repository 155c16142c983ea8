// Which columns of a file are measurements, and which state their accuracy, when no model says.

import { bareName, COUNT_NAME, columnKey, findColumn } from "./names.ts";
import type { Columns } from "./select.ts";
import { likelyTime, timeIndices, timeLikeColumns } from "./time-column.ts";
import type { Column, Table } from "./types.ts";

/** No model can be found from fewer. */
const FEWEST_MEASUREMENTS = 3;

const ACCURACY_WORD =
  /^(?:accuracy|uncertainty|unc|sigma|σ|sd|std|stdev|stddev|stderr|[hv]acc|[hv]dop|ep[hv]|精度|不确定度|标准差)$/;
/** These are as often measurements of their own, so they count only after a column's name, or beside a position. */
const DOUBTFUL_WORD = /^(?:acc|err|error|误差)$/;
const HORIZONTAL_WORD = /^(?:h|horizontal|horiz|hacc|hdop|eph|gps|pos|position|水平|定位)$/;
const VERTICAL_WORD = /^(?:v|vertical|vert|vacc|vdop|epv|垂直)$/;
const POSITION_WORD = /^(?:lat|latitude|lon|lng|long|longitude|纬度|经度)$/;
const HEIGHT_WORD = /^(?:ele|elevation|alt|altitude|height|海拔|高度)$/;
const UNIT_WORD = /^(?:m|met(?:er|re)s?)$/;

/** `gpsLat (deg)` has the words `gps` and `lat`. */
function wordsOf(column: Column): string[] {
  const spaced = bareName(column).replace(/(?<=\p{Ll})(?=\p{Lu})|(?=精度|不确定度|标准差|误差)/gu, " ");
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

function hasWord(column: Column, word: RegExp): boolean {
  return wordsOf(column).some((own) => word.test(own));
}

/** Those of the `others` whose accuracy a column states: the one that it names, the position, or all. */
function coveredBy(column: Column, others: readonly Column[]): Column[] {
  const isSure = hasWord(column, ACCURACY_WORD);
  if (!(isSure || hasWord(column, DOUBTFUL_WORD)) || column.values.some((value) => value < 0)) return [];
  const rest = wordsOf(column).filter((word) => !ACCURACY_WORD.test(word) && !DOUBTFUL_WORD.test(word));
  const bare = (words: string[]): string =>
    words.filter((word, at) => at === 0 || !UNIT_WORD.test(word)).join();
  const named = others.filter((other) => rest.length > 0 && bare(wordsOf(other)) === bare(rest));
  if (named.length > 0) return named;
  if (!rest.every((word) => [HORIZONTAL_WORD, VERTICAL_WORD, UNIT_WORD].some((known) => known.test(word))))
    return [];
  if (hasWord(column, VERTICAL_WORD)) return others.filter((other) => hasWord(other, HEIGHT_WORD));
  const position = others.filter((other) => hasWord(other, POSITION_WORD));
  return position.length > 0 || !isSure ? position : [...others];
}

function isMeasured({ kind, values, gaps }: Column): boolean {
  return kind === "number" && values.length - gaps >= FEWEST_MEASUREMENTS;
}

/**
 * The `chosen` columns, and for each sort that is not chosen, the file's evident ones: its time, every other
 * column of numbers, and their accuracies. A `time` of null, or an empty `sd`, asks for none.
 */
export function evidentColumns(
  table: Table,
  chosen: Partial<Omit<Columns, "time">> & { time?: string | null } = {},
): Columns {
  const { columns } = table;
  const found = (path: "y" | "input" | "sd"): number[] =>
    (chosen[path] ?? []).filter(Boolean).map((name) => findColumn(columns, name, path));
  const taken = [...found("y"), ...found("input"), ...found("sd")];
  const timeLike = [...timeLikeColumns(table), ...(chosen.time ? timeIndices(table, chosen.time) : [])];
  const numeric = columns.filter((column, index) => isMeasured(column) && !taken.includes(index));
  const spare = numeric.filter(
    (column) => !timeLike.includes(columns.indexOf(column)) && !COUNT_NAME.test(column.name),
  );
  const named = found("y").map((index) => columns[index] as Column);
  const accuracies = spare
    .map((column) => ({
      column,
      covered: coveredBy(column, [...named, ...spare.filter((it) => it !== column)]),
    }))
    .filter(({ covered }) => covered.length > 0)
    .sort((a, b) => a.covered.length - b.covered.length);
  const measured = spare.filter((column) => !accuracies.some((accuracy) => accuracy.column === column));
  // A table's only numbers are its measurements, whatever their name.
  const fallback = numeric.length === 1 && !chosen.time ? numeric : [];
  const y = chosen.y ? named : measured.length > 0 ? measured : fallback;

  const key = (column?: Column): string => (column ? columnKey(columns, columns.indexOf(column)) : "");
  const evidentSd = y.map((own) => key(accuracies.find(({ covered }) => covered.includes(own))?.column));
  const sd = chosen.sd ?? evidentSd;
  const evidentTime = likelyTime(table, [...taken, ...y.map((column) => columns.indexOf(column))]);
  const time = chosen.time === undefined ? key(columns[evidentTime]) : chosen.time;
  return {
    y: y.map(key),
    ...(chosen.input && { input: chosen.input }),
    ...(sd.some(Boolean) && { sd }),
    ...(time && { time }),
  };
}
