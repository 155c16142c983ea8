import { checkFileSize } from "../../data/decode.ts";
import { formatOf, OPENING_BYTES } from "../../data/format.ts";
import { LIMITS } from "../../data/limits.ts";
import type { Reading, Table } from "../../data/types.ts";
import { type CallOptions, callInOwnWorker } from "../../worker/pool.ts";
import formatsWorker from "./read-worker.ts?worker&url";
import textWorker from "./text-worker.ts?worker&url";

/** The readers have workers of their own: no scenario downloads them, and no text waits for a workbook's libraries. */
export async function readInWorker(file: File, reading: Reading, options: CallOptions): Promise<Table> {
  checkFileSize(file.size, LIMITS.tableBytes);
  const opening = new Uint8Array(await file.slice(0, OPENING_BYTES).arrayBuffer());
  const [worker, name] =
    formatOf(opening) === "text" ? [textWorker, "readTable"] : [formatsWorker, "readTableFile"];
  return (await callInOwnWorker(worker, name, [file, reading], options)) as Table;
}
