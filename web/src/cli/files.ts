import { createReadStream } from "node:fs";
import { readFile, stat, writeFile } from "node:fs/promises";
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
    throw unreadable(error);
  }
}

/** The refusal for a fault that the system reports in opening or reading. */
export function unreadable(error: unknown): FilterlabError {
  if (error instanceof FilterlabError) return error;
  const cause = (error as NodeJS.ErrnoException).code ?? String(error);
  const words =
    cause === "ENOENT" ? cliWords.noFile : cause === "EISDIR" ? cliWords.isFolder : cliWords.unreadable;
  return refusal("file", "unreadable", words, { cause });
}

/** Whether two paths lead to one file, by whatever links. */
export async function isSameFile(first: string, second: string): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map((path) => stat(path).catch(() => undefined)));
  return a?.isFile() === true && a.dev === b?.dev && a.ino === b.ino;
}

export async function writeText(path: string, text: string): Promise<void> {
  await writeFile(path, text).catch((error: NodeJS.ErrnoException) => {
    throw refusal("file", "unwritable", cliWords.unwritable, { cause: error.code ?? String(error) });
  });
}
