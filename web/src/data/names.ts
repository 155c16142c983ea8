import { tableWords } from "../locales/table.ts";
import { fill, type Words } from "../locales/words.ts";
import { excerpt, refusal } from "./refusal.ts";
import type { Column, Heading } from "./types.ts";
import { splitUnit } from "./units.ts";

const LISTED_NAMES = 20;
const TIME_NAME =
  /^(?:t|k|n|#|time.*|date.*|.*[ _]time|years?|months?|weeks?|days?|hours?|minutes?|seconds?|step|index|sample|epoch|decimal[ _]?(?:date|year)|zeit|datum|jahr|时间.*|时刻|日期|年|年份|月份|序号)$/;

/** A column that counts or labels the rows, and measures nothing. */
export const COUNT_NAME = /^(?:record|site(?:_no)?|id|segment)$/i;

function fold(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
}

function matches(columns: readonly Heading[], wanted: string): number[] {
  const folded = fold(wanted);
  const number = Number(/^(?:#|col(?:umn)? ?)?(\d+)$/.exec(folded)?.[1]);
  const tests: ((column: Heading, index: number) => boolean)[] = [
    ({ name }) => name !== "" && name === wanted.trim(),
    ({ name }) => name !== "" && fold(name) === folded,
    ({ aliases }) => aliases.some((alias) => fold(alias) === folded),
    (_, index) => index + 1 === number,
  ];
  const found = tests.map((test) => columns.flatMap((column, index) => (test(column, index) ? [index] : [])));
  return found.find((indices) => indices.length > 0) ?? [];
}

/** A column as a message names it: by its number, and its name if it has one. */
export function columnLabel({ name }: Heading, index: number): Words {
  return fill(name ? tableWords.namedColumn : tableWords.unnamedColumn, {
    number: index + 1,
    name: excerpt(name),
  });
}

/** "Flow" for a column named "Flow (m³/s)". */
export function bareName({ name, unit }: Heading): string {
  const split = splitUnit(name);
  return split.unit === unit ? split.name : name;
}

/** A column with no name and nothing in it only keeps the later ones at their numbers. */
export function isSpacer({ name, kind }: Column): boolean {
  return name === "" && kind === "empty";
}

export function listColumns(columns: readonly Heading[]): Words {
  const labels = columns.slice(0, LISTED_NAMES).map(columnLabel);
  const more = columns.length > LISTED_NAMES ? "…" : "";
  return {
    en: labels.map(({ en }) => en).join(", ") + more,
    zh: labels.map(({ zh }) => zh).join("、") + more,
  };
}

export function hasColumn(columns: readonly Heading[], wanted: string): boolean {
  return matches(columns, wanted).length === 1;
}

/** Finds a column by its name, whatever the case and spacing, or else by its number from 1. */
export function findColumn(columns: readonly Heading[], wanted: string, path: string): number {
  const [index, other] = matches(columns, wanted);
  const name = excerpt(wanted);
  if (index === undefined) {
    throw refusal(path, "column", tableWords.noSuchColumn, { name, list: listColumns(columns) });
  }
  if (other === undefined) return index;
  throw refusal(path, "ambiguous", tableWords.repeatedName, { name, first: index + 1, second: other + 1 });
}

/** What `findColumn` takes to find this column again. */
export function columnKey(columns: readonly Heading[], index: number): string {
  const name = columns[index]?.name ?? "";
  return String(matches(columns, name)) === String(index) ? name : `#${index + 1}`;
}

function rises({ values }: Column): boolean {
  const present = values.subarray(0, 1000).filter((value) => !Number.isNaN(value));
  return present.every((value, row) => row === 0 || value > (present[row - 1] ?? value));
}

/** A capital T is a temperature, and a capital K or N a unit. */
export function isTimeName(name: string): boolean {
  return !/^[TKN](?:$|\W)/.test(name) && TIME_NAME.test(fold(splitUnit(name).name));
}

/** Dates, a name such as "year", or an unnamed first column that rises. */
export function looksLikeTime(column: Column, index: number): boolean {
  if (column.kind === "date" || column.kind === "clock") return true;
  if (column.kind !== "number") return false;
  const names = [column.name, ...column.aliases.slice(0, 1)];
  return names.some(isTimeName) || (index === 0 && column.name === "" && rises(column));
}
