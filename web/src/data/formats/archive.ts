// This build of fflate runs in Node too, and imports nothing that a browser lacks.
import { unzipSync } from "fflate/browser";
import { tableWords } from "../../locales/table.ts";
import { decodeChunks } from "../encoding.ts";
import { LIMITS } from "../limits.ts";
import { excerpt, refusal } from "../refusal.ts";
import { type XmlHandlers, XmlReader } from "./xml.ts";

/** The XML files in a zip archive. Only those that are asked for are unpacked, and together they have a limit. */
export class Archive {
  readonly #bytes: Uint8Array;
  #unpacked = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Passes a file through `handlers`. False if the archive has no such file. */
  read(path: string, handlers: XmlHandlers, onProgress?: (fraction: number) => void): boolean {
    const bytes = this.#unpack(path);
    if (!bytes) return false;
    const reader = new XmlReader(handlers);
    let done = 0;
    for (const chunk of decodeChunks(bytes, bytes[0] === 0xff ? "utf-16le" : "utf-8")) {
      reader.write(chunk);
      done += chunk.length;
      onProgress?.(done / bytes.length);
    }
    reader.end();
    return true;
  }

  #unpack(path: string): Uint8Array | undefined {
    let found = false;
    let fits = true;
    // fflate sets aside the size that the archive states, and writes no more, so a false size cannot exhaust memory.
    const filter = ({
      name,
      size,
      originalSize,
    }: {
      name: string;
      size: number;
      originalSize: number;
    }): boolean => {
      if (found || name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
      found = true;
      this.#unpacked += Math.max(size, originalSize);
      fits = this.#unpacked <= LIMITS.tableBytes;
      return fits;
    };
    let files: Uint8Array[];
    try {
      files = Object.values(unzipSync(this.#bytes, { filter }));
    } catch (error) {
      throw refusal("file", "format", tableWords.badWorkbook, { cause: excerpt((error as Error).message) });
    }
    if (!fits)
      throw refusal("file", "limit", tableWords.tooLargeUnpacked, { limit: LIMITS.tableBytes / 1e6 });
    return files[0];
  }
}
