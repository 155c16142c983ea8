import { tableWords } from "../locales/table.ts";
import { note } from "./refusal.ts";
import type { Note, ReadOptions, Table } from "./types.ts";

/** How many of a file's first bytes `formatOf` looks at. */
export const OPENING_BYTES = 8192;
const ZIP_MARK = "PK\x03\x04";
/** What may stand before the first element of XML: a byte-order mark, declarations and comments. */
const PROLOGUE = /^[^\x20-\x7e]{1,3}|<\?[^>]*>|<!--[\s\S]*?-->|<![^>]*>/g;

/** The format of a file, by its content. Any zip archive may be a workbook until it is opened. */
export function formatOf(bytes: Uint8Array): Table["format"] {
  // Without its zero bytes, the markup of UTF-16 reads as ASCII too.
  const opening = String.fromCharCode(...bytes.subarray(0, OPENING_BYTES).filter(Boolean));
  if (opening.startsWith(ZIP_MARK)) return "xlsx";
  return /^\s*<(?:\w+:)?gpx[\s>/]/.test(opening.replace(PROLOGUE, "")) ? "gpx" : "text";
}

/** A note for each of these options that was given, though the file's format has no use for it. */
export function unusedOptions(options: ReadOptions, names: readonly (keyof ReadOptions)[]): Note[] {
  return names
    .filter((name) => options[name] !== undefined)
    .map((name) => note("unused-option", tableWords.unusedOption, { name }, name));
}
