import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { FilterlabError } from "../api/error.ts";
import { checkFileSize } from "../data/decode.ts";
import { refusal } from "../data/refusal.ts";
import { cliWords } from "../locales/cli.ts";

export const STANDARD_INPUT = "-";

async function readStream(stream: Readable, limit: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    checkFileSize(size, limit);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A file, a pipe or standard input. One above `limit` bytes is refused as soon as that is known. */
export async function readBytes(path: string, limit: number): Promise<Uint8Array> {
  try {
    if (path === STANDARD_INPUT) return await readStream(process.stdin, limit);
    const status = await stat(path);
    checkFileSize(status.size, limit);
    return await (status.isFile() ? readFile(path) : readStream(createReadStream(path), limit));
  } catch (error) {
    if (error instanceof FilterlabError) throw error;
    const cause = (error as NodeJS.ErrnoException).code ?? String(error);
    const words =
      cause === "ENOENT" ? cliWords.noFile : cause === "EISDIR" ? cliWords.isFolder : cliWords.unreadable;
    throw refusal("file", "unreadable", words, { cause });
  }
}
