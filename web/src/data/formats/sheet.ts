// One sheet of a workbook, written out as text with tabs, so that the reader of text finds its header and its data.

import { tableWords } from "../../locales/table.ts";
import { DAY } from "../dates.ts";
import { LIMITS } from "../limits.ts";
import { excerpt, refusal } from "../refusal.ts";
import { checkTableSize } from "../size.ts";
import type { Archive } from "./archive.ts";
import { LONGEST_TEXT, type Sheet, type Workbook } from "./workbook.ts";

/** The serial number of 1 January 1970, in a workbook that counts from 1900 and in one that counts from 1904. */
const EPOCH_SERIAL = { from1900: 25569, from1904: 24107 };
const NO_RESULT = "#FORMULA!";

export interface SheetText {
  /** Line n is row n. */
  text: string;
  /** How many cells hold a formula with no saved result. */
  unsolved: number;
}

interface Cell {
  type?: string;
  style: number;
  value: string;
  hasFormula: boolean;
}

function clockText(milliseconds: number): string {
  const hours = Math.floor(milliseconds / 3.6e6);
  return `${hours}:${new Date(milliseconds % 3.6e6).toISOString().slice(14, 23).replace(".000", "")}`;
}

function numberText({ value, style }: Cell, { styles, from1904 }: Workbook): string {
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  const kind = styles[style] ?? "number";
  const milliseconds = Math.round(number * DAY * 1000);
  // A whole date and time is often shown as its time of day alone. No duration is as long as these 10,000 hours.
  const isClock = kind === "clock" ? number < 10_000 / 24 : kind === "date" && number < 1 && !from1904;
  if (isClock && number >= 0) return clockText(milliseconds);
  if (kind !== "number" && number >= 0) {
    // Workbooks count a 29 February 1900, which never was.
    const epoch = from1904 ? EPOCH_SERIAL.from1904 : EPOCH_SERIAL.from1900 - Number(number < 60);
    const date = new Date(milliseconds - epoch * DAY * 1000);
    if (date.getUTCFullYear() <= 9999) return date.toISOString().replace(/T00:00:00\.000Z|\.000/, "");
  }
  // With a fourth decimal, 1.234 cannot be taken for a thousand and more.
  return String(number).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0");
}

function cellText(cell: Cell, workbook: Workbook): string {
  const { type = "n", value } = cell;
  if (value === "") return cell.hasFormula && type !== "str" ? NO_RESULT : "";
  const written =
    type === "n" ? numberText(cell, workbook) : type === "s" ? workbook.strings[Number(value)] : value;
  const text = (written ?? "#REF!").replace(/_x000D_|[\s\p{Cc}]+/gu, " ").trim();
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

/** From 0 for "A1". */
function columnOf(address: string): number {
  const letters = /^[A-Z]*/.exec(address.toUpperCase())?.[0] ?? "";
  return [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

export function sheetText(
  archive: Archive,
  workbook: Workbook,
  sheet: Sheet,
  onProgress?: (fraction: number) => void,
): SheetText {
  const damaged = (): Error => refusal("file", "format", tableWords.badSheet, { name: excerpt(sheet.name) });
  const lines: string[] = [];
  const lengths: number[] = [];
  let cells: string[] = [];
  let cell: Cell | undefined;
  let [row, column, width, characters, unsolved, phonetic] = [0, -1, 0, 0, 0, false];

  function endCell(finished: Cell): void {
    const text = cellText(finished, workbook);
    if (text === "") return;
    if (!(column >= cells.length && row > lines.length)) throw damaged();
    width = Math.max(width, column + 1);
    checkTableSize(row, width);
    characters += text.length;
    if (characters + row * width > LIMITS.tableBytes)
      throw refusal("file", "limit", tableWords.tooLargeUnpacked, { limit: LIMITS.tableBytes / 1e6 });
    unsolved += Number(text === NO_RESULT);
    cells[column] = text;
  }

  function endRow(): void {
    if (cells.length === 0) return;
    while (lines.length < row - 1) lengths[lines.push("") - 1] = 1;
    lengths[lines.push(cells.join("\t")) - 1] = cells.length;
    cells = [];
  }

  const found = archive.read(
    sheet.path,
    {
      open(element, attribute) {
        if (element === "row") [row, column] = [Number(attribute("r") ?? row + 1), -1];
        if (element === "rPh") phonetic = true;
        if (element !== "c") return;
        const address = attribute("r");
        column = address ? columnOf(address) : column + 1;
        cell = { type: attribute("t"), style: Number(attribute("s") ?? 0), value: "", hasFormula: false };
      },
      close(element, text) {
        if (element === "row") endRow();
        if (element === "rPh") phonetic = false;
        if (!cell) return;
        if (element === "f") cell.hasFormula = true;
        if (element === "v" || (element === "t" && !phonetic))
          cell.value = (cell.value + text).slice(0, LONGEST_TEXT);
        if (element !== "c") return;
        endCell(cell);
        cell = undefined;
      },
    },
    onProgress,
  );
  if (!found) throw damaged();
  const padded = lines.map((line, at) => `${line}${"\t".repeat(width - (lengths[at] ?? 1))}\n`);
  return { text: padded.join(""), unsolved };
}
