/** Checks of what a program passes to `filterlab/table`. The page and the command have checked their own. */
import type { Progress } from "../api/types.ts";
import { argumentWords as words } from "../locales/table-arguments.ts";
import { fill, type Words } from "../locales/words.ts";
import { checkFileSize } from "./decode.ts";
import { LIMITS } from "./limits.ts";
import { excerpt, refusal } from "./refusal.ts";
import type { Columns } from "./select.ts";
import type { ReadOptions, Table, TimeOptions } from "./types.ts";

interface Rule {
  accepts(value: unknown): boolean;
  expected: Words;
}

const text: Rule = { accepts: (value) => typeof value === "string", expected: words.text };
const flag: Rule = { accepts: (value) => typeof value === "boolean", expected: words.flag };
const count: Rule = {
  accepts: (value) => Number.isInteger(value) && Number(value) >= 0,
  expected: words.count,
};
const callback: Rule = { accepts: (value) => typeof value === "function", expected: words.callback };
const texts: Rule = {
  accepts: (value) => Array.isArray(value) && Array.from(value).every(text.accepts),
  expected: words.texts,
};

function oneOf(...choices: unknown[]): Rule {
  return {
    accepts: (value) => choices.includes(value),
    expected: fill(words.oneOf, { choices: choices.join(", ") }),
  };
}

const READ_RULES: Record<keyof (ReadOptions & Progress), Rule> = {
  encoding: text,
  delimiter: text,
  decimal: oneOf("point", "comma"),
  dateOrder: oneOf("dmy", "mdy", "ymd"),
  headerLine: count,
  missing: texts,
  blankRows: oneOf("gap", "skip"),
  strict: flag,
  sheet: text,
  onProgress: callback,
};
const TIME_RULES: Record<keyof TimeOptions, Rule> = { sort: flag, fillGaps: flag };
const COLUMN_RULES: Record<keyof Columns, Rule> = { y: texts, input: texts, sd: texts, time: text };

function checkFields(path: string, given: unknown, rules: Record<string, Rule>): void {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw refusal(path, "shape", words.mustBe, { name: path, expected: words.object });
  }
  for (const [name, value] of Object.entries(given)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const choices = Object.keys(rules).join(", ");
      throw refusal(name, "unknown", words.unknown, { name: excerpt(name), path, choices });
    }
    if (value !== undefined && !rule.accepts(value)) {
      throw refusal(name, "shape", words.mustBe, { name, expected: rule.expected });
    }
  }
}

export function checkReadOptions(options: unknown): void {
  checkFields("options", options, READ_RULES);
}

export function checkTimeOptions(options: unknown): void {
  checkFields("options", options, TIME_RULES);
}

export function checkColumns(columns: Columns): void {
  checkFields("columns", columns, COLUMN_RULES);
  if (!columns.y) throw refusal("y", "missing", words.mustBe, { name: "y", expected: words.texts });
}

export function checkTable(table: Table): void {
  if (!Array.isArray(table?.columns) || !table.lines) throw refusal("table", "shape", words.notTable);
}

/** A string is refused, since it could be a file's name as well as its text. */
export function toBlob(file: unknown): Blob {
  if (file instanceof Blob) return file;
  if (!(file instanceof ArrayBuffer || ArrayBuffer.isView(file)))
    throw refusal("file", "shape", words.notFile);
  checkFileSize(file.byteLength, LIMITS.tableBytes);
  return new Blob([file as BlobPart]);
}
