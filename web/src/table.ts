// The entry of `filterlab/table`: the file reader of the page and the command. It needs no `init`.

import type { Global } from "./api/global-type.ts";
import type { Progress } from "./api/types.ts";
import { checkColumns, checkReadOptions, checkTable, checkTimeOptions, toBlob } from "./data/arguments.ts";
import { readTableFile } from "./data/file.ts";
import { type Columns, type Selection, selectColumns as select } from "./data/select.ts";
import type { ReadOptions, Table, TimeOptions } from "./data/types.ts";

export { FilterlabError } from "./api/error.ts";
export type { Recording, TimeAxis } from "./data/recording.ts";
export type { Column, Note } from "./data/types.ts";
export type { Columns, ReadOptions, Selection, Table, TimeOptions };

/** Reads a file of measurements, and works out whatever of its layout the options leave open. */
export async function readTable(
  file: Global<"Blob"> | ArrayBuffer | Uint8Array,
  options: ReadOptions & Progress = {},
): Promise<Table> {
  checkReadOptions(options);
  return readTableFile(toBlob(file), options);
}

/** The chosen columns of a table, as series that an estimator takes. */
export function selectColumns(table: Table, columns: Columns, options: TimeOptions = {}): Selection {
  checkTable(table);
  checkColumns(columns);
  checkTimeOptions(options);
  return select(table, columns, options);
}
