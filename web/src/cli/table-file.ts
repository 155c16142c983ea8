// What the commands share in reading a file of measurements.

import { FilterlabError } from "../api/index.ts";
import { DATE_ORDERS } from "../data/column-builder.ts";
import { readTableFile } from "../data/file.ts";
import { LIMITS } from "../data/limits.ts";
import { hasColumn } from "../data/names.ts";
import { DELIMITER_NAMES, type Note, type Reading, type Table } from "../data/types.ts";
import { cliWords, flagHints } from "../locales/cli.ts";
import { fill, type Words } from "../locales/words.ts";
import type { Arguments, Flags } from "./arguments.ts";
import { readBytes, STANDARD_INPUT } from "./files.ts";
import type { Terminal } from "./terminal.ts";

/** The flags that choose the columns, and those that say how to read them. */
export const TABLE_FLAGS: Flags = {
  y: "list",
  input: "list",
  u: "list",
  v: "list",
  time: "value",
  sd: "list",
  sort: "switch",
  "fill-gaps": "switch",
  delimiter: "value",
  decimal: "value",
  "date-order": "value",
  encoding: "value",
  "header-line": "value",
  missing: "list",
  "blank-rows": "value",
  sheet: "value",
  strict: "switch",
};

export const INPUT_FLAGS = ["input", "u", "v"];

export function readingFlags(args: Arguments): Reading {
  const delimiter = args.value("delimiter")?.replace("\\t", "\t");
  const missing = args.list("missing");
  const reading: Reading = {
    delimiter:
      Object.entries(DELIMITER_NAMES).find(([name]) => name === delimiter?.toLowerCase())?.[1] ?? delimiter,
    decimal: args.choice("decimal", ["point", "comma"], { ".": "point", dot: "point", ",": "comma" }),
    dateOrder: args.choice("date-order", DATE_ORDERS),
    encoding: args.value("encoding"),
    headerLine: args.whole("header-line", 0, LIMITS.rows),
    missing: missing.length > 0 ? missing : undefined,
    blankRows: args.choice("blank-rows", ["gap", "skip"]),
    sheet: args.value("sheet"),
    strict: args.switch("strict"),
    sort: args.switch("sort"),
    fillGaps: args.switch("fill-gaps"),
  };
  return Object.fromEntries(Object.entries(reading).filter(([, value]) => value !== undefined));
}

/** A message with the file that it is about, and the flag that settles it. */
export function located(path: string, text: Words, option?: string): Words {
  const hint = Object.entries(flagHints).find(([name]) => name === option)?.[1];
  const message = hint ? fill(cliWords.withHint, { message: text, hint }) : text;
  return fill(cliWords.inFile, { file: path === STANDARD_INPUT ? cliWords.standardInput : path, message });
}

export async function about<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FilterlabError) || error.code === "usage") throw error;
    throw new FilterlabError(
      error.path,
      error.code,
      located(path, error.text, error.code === "limit" ? undefined : error.path),
    );
  }
}

export function warnOfNotes(path: string, notes: readonly Note[], terminal: Terminal): void {
  for (const { text, option } of notes) terminal.warn(located(path, text, option));
}

export async function readTableAt(path: string, reading: Reading, terminal: Terminal): Promise<Table> {
  const bytes = await readBytes(path, LIMITS.tableBytes);
  const table = await readTableFile(bytes, { ...reading, onProgress: terminal.progress(cliWords.reading) });
  warnOfNotes(path, table.notes, terminal);
  return table;
}

/** The columns that these flags name, or undefined if none of them is given. */
export function namedColumns(args: Arguments, flags: readonly string[], table: Table): string[] | undefined {
  // A name may itself have a comma in it.
  const split = (text: string): string[] => (hasColumn(table.columns, text) ? [text] : text.split(/[,，]/));
  const names = flags.flatMap((flag) => args.list(flag)).flatMap(split);
  return names.length > 0 ? names : undefined;
}
