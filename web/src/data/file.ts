import type { Progress } from "../api/types.ts";
import { checkFileSize } from "./decode.ts";
import { formatOf } from "./format.ts";
import { LIMITS } from "./limits.ts";
import { readTable } from "./table.ts";
import type { ReadOptions, Table } from "./types.ts";

/**
 * Reads text, a GPX track or an .xlsx workbook, whichever the content is. The code for the last two is
 * loaded when first needed. A file that is too large is refused unread.
 */
export async function readTableFile(
  file: Blob | Uint8Array,
  options: ReadOptions & Progress = {},
): Promise<Table> {
  checkFileSize("size" in file ? file.size : file.length, LIMITS.tableBytes);
  const bytes = "size" in file ? new Uint8Array(await file.arrayBuffer()) : file;
  const format = formatOf(bytes);
  if (format === "gpx") return (await import("./formats/gpx.ts")).readGpx(bytes, options);
  if (format === "xlsx") return (await import("./formats/xlsx.ts")).readWorkbook(bytes, options);
  return readTable(bytes, options);
}
