import { FilterlabError } from "../../api/error.ts";
import type { Progress } from "../../api/types.ts";
import { tableWords } from "../../locales/table.ts";
import { unusedOptions } from "../format.ts";
import { findColumn, hasColumn } from "../names.ts";
import { excerpt, note, refusal } from "../refusal.ts";
import { readTable } from "../table.ts";
import type { Heading, ReadOptions, Table } from "../types.ts";
import { Archive } from "./archive.ts";
import { sheetText } from "./sheet.ts";
import { openWorkbook, type Sheet, type Workbook } from "./workbook.ts";

/** A sheet with fewer rows than this is passed over for a fuller one, as a cover or a summary. */
const FEWEST_ROWS = 3;
/** The most sheets that are tried in search of a table. */
const TRIED_SHEETS = 20;

/** Sheets are chosen and listed as columns are. */
function asHeadings(sheets: readonly Sheet[]): Heading[] {
  return sheets.map(({ name }) => ({ name, aliases: [] }));
}

function listSheets(sheets: readonly Sheet[]): string {
  const names = sheets.slice(0, TRIED_SHEETS).map(({ name }, index) => `${index + 1} (${excerpt(name)})`);
  return names.join(", ") + (sheets.length > TRIED_SHEETS ? "…" : "");
}

function readSheet(
  archive: Archive,
  workbook: Workbook,
  sheet: Sheet,
  options: ReadOptions & Progress,
): Table {
  const { onProgress } = options;
  const { text, unsolved } = sheetText(archive, workbook, sheet, (fraction) => onProgress?.(0.8 * fraction));
  // The byte-order mark keeps a first cell from passing for another format or encoding.
  const table = readTable(new TextEncoder().encode(`\ufeff${text}`), {
    ...options,
    delimiter: "\t",
    sheet: undefined,
    onProgress: (fraction) => onProgress?.(0.8 + 0.2 * fraction),
  });
  const formulas = unsolved > 0 ? [note("formulas", tableWords.unsolvedFormulas, { count: unsolved })] : [];
  return {
    ...table,
    format: "xlsx",
    notes: [...unusedOptions(options, ["delimiter", "encoding"]), ...formulas, ...table.notes],
    sheets: workbook.sheets.map(({ name }) => name),
    sheet: sheet.name,
  };
}

/** The first visible sheet that holds a table of numbers, or else the first that can be read at all. */
function firstTable(sheets: readonly Sheet[], read: (sheet: Sheet) => Table): Table {
  const inOrder = [...sheets].sort((a, b) => Number(a.hidden) - Number(b.hidden)).slice(0, TRIED_SHEETS);
  let fallback: Table | undefined;
  let fault: FilterlabError | undefined;
  for (const sheet of inOrder) {
    try {
      const table = read(sheet);
      if (table.lines.length >= FEWEST_ROWS && table.columns.some(({ kind }) => kind === "number"))
        return table;
      fallback ??= table;
    } catch (error) {
      // Any fault but emptiness is in a sheet with data, which must not be passed over unseen.
      if (!(error instanceof FilterlabError) || !["empty", "option"].includes(error.code)) throw error;
      fault ??= error;
    }
  }
  if (fallback) return fallback;
  throw fault;
}

export function readWorkbook(bytes: Uint8Array, options: ReadOptions & Progress): Table {
  const archive = new Archive(bytes);
  const workbook = openWorkbook(archive);
  const { sheets } = workbook;
  const list = listSheets(sheets);
  const read = (sheet: Sheet): Table => {
    try {
      return readSheet(archive, workbook, sheet, options);
    } catch (error) {
      if (!(error instanceof FilterlabError) || sheets.length === 1) throw error;
      const values = { name: excerpt(sheet.name), cause: error.text, list };
      throw refusal(error.path === "file" ? "sheet" : error.path, error.code, tableWords.inSheet, values);
    }
  };

  if (options.sheet !== undefined) {
    const [headings, wanted] = [asHeadings(sheets), String(options.sheet)];
    if (!hasColumn(headings, wanted))
      throw refusal("sheet", "option", tableWords.noSuchSheet, { name: excerpt(wanted), list });
    return read(sheets[findColumn(headings, wanted, "sheet")] as Sheet);
  }
  const table = firstTable(sheets, read);
  if (sheets.length === 1) return table;
  const chosen = note("sheet", tableWords.sheetChosen, { name: excerpt(table.sheet ?? ""), list }, "sheet");
  return { ...table, notes: [chosen, ...table.notes] };
}
