import { checkFileSize } from "../../data/decode.ts";
import { formatOf, OPENING_BYTES } from "../../data/format.ts";
import { LIMITS } from "../../data/limits.ts";
import type { Reading, Table } from "../../data/types.ts";
import { type CallOptions, callInOwnWorker, callInWorker } from "../../worker/pool.ts";
import formatsWorker from "./read-worker.ts?worker&url";

/** Tracks and workbooks have a worker of their own, so that no other file waits for their libraries. */
export async function readInWorker(file: File, reading: Reading, options: CallOptions): Promise<Table> {
  checkFileSize(file.size, LIMITS.tableBytes);
  const opening = new Uint8Array(await file.slice(0, OPENING_BYTES).arrayBuffer());
  if (formatOf(opening) === "text") return callInWorker("readTable", [file, reading], options);
  return (await callInOwnWorker(formatsWorker, "readTableFile", [file, reading], options)) as Table;
}
