import type { Words } from "../locales/words.ts";
import type { DecimalMark } from "./numbers.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

export const DELIMITER_NAMES = {
  comma: ",",
  semicolon: ";",
  tab: "\t",
  space: " ",
  bar: "|",
  none: "",
} as const;

/** What the reader otherwise works out from the file. */
export interface ReadOptions {
  encoding?: string;
  /** One character. A space means any run of white space, and "" means one column. */
  delimiter?: string;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** The line of the column names, counted from 1; 0 if there are none. */
  headerLine?: number;
  /** Further cell values that mean "not measured". */
  missing?: string[];
  blankRows?: "gap" | "skip";
  /** Refuses a garbled line or cell, where a few would otherwise become gaps. */
  strict?: boolean;
  /** A workbook's sheet, by its name or its number from 1. */
  sheet?: string;
}

/** How to mend the time column. */
export interface TimeOptions {
  sort?: boolean;
  /** Inserts a gap for each row that is missing from an even grid. */
  fillGaps?: boolean;
}

export type Reading = ReadOptions & TimeOptions;
export type OptionName = keyof Reading;

/** Something that the reader decided, or could not decide. */
export interface Note {
  code: string;
  text: Words;
  /** The option that settles it. A refusal has this name as its `path`. */
  option?: OptionName;
}

/** A `clock` is a time of day or a duration, in seconds; a `date` is in seconds since 1970 UTC. */
export type ValueKind = "number" | "date" | "clock";

export interface Heading {
  /** Empty if the file gives none. */
  name: string;
  unit?: string;
  /** Other text above the column that may be used for its name. */
  aliases: string[];
}

export interface Column extends Heading {
  kind: ValueKind | "text" | "empty";
  /** One a row, NaN for a gap. Empty for a column of text. */
  values: Float64Array;
  gaps: number;
  /** 1 in each row that is a gap because its line or its cell is garbled. Absent if none is. */
  garbled?: Uint8Array;
  /** Why the values cannot be used. It matters only if the column is chosen, as do the notes. */
  fault?: Note;
  notes: Note[];
}

export interface Table {
  format: "text" | "gpx" | "xlsx";
  columns: Column[];
  /** The line of the file that each row comes from. */
  lines: Uint32Array;
  /** The first rows, as they were written. */
  preview: string[][];
  notes: Note[];
  encoding: string;
  delimiter: string;
  headerLine: number;
  /** The names of a workbook's sheets, and of the one that was read. */
  sheets?: string[];
  sheet?: string;
}

/** The cells of one line, or of several where a quoted cell has line breaks. */
export interface TextRow {
  line: number;
  text: string;
  cells: string[];
}
