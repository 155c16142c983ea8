import { tableWords } from "../locales/table.ts";
import { decodeChunks } from "./encoding.ts";
import { LIMITS } from "./limits.ts";
import { refusal } from "./refusal.ts";

/** Python's csv module writes the first of these on Windows. */
export const LINE_END = /\r\r\n|\r\n|\r|\n/;
/** Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z. */
const PADDING = ["\0", "\x1a"];

export function withoutPadding(text: string): string {
  return PADDING.reduce((rest, pad) => rest.replaceAll(pad, " "), text);
}

/** Progress is reported once in this many lines. */
export const LINES_A_REPORT = 1 << 14;

/** The lines of a file, decoded as they are needed, so that the whole text is never in memory. */
export class Lines {
  /** Of the line last taken, counted from 1. */
  number = 0;
  readonly #chunks: Iterator<string>;
  #ready: string[] = [];
  #next = 0;
  #rewrite?: (line: string) => string;
  /** The start of a line whose end is still to come; undefined after the last chunk. */
  #unfinished: string | undefined = "";

  constructor(bytes: Uint8Array, encoding: string) {
    this.#chunks = decodeChunks(bytes, encoding);
  }

  peek(ahead = 0): string | undefined {
    while (this.#next + ahead >= this.#ready.length && this.#unfinished !== undefined) this.#load();
    return this.#ready[this.#next + ahead];
  }

  take(): string | undefined {
    const line = this.peek();
    if (line !== undefined) {
      this.#next += 1;
      this.number += 1;
    }
    return line;
  }

  *[Symbol.iterator](): Generator<string> {
    for (let line = this.take(); line !== undefined; line = this.take()) yield line;
  }

  /** Passes every line that is still to come through `change`. */
  rewrite(change: (line: string) => string): void {
    this.#rewrite = change;
    this.#ready = this.#ready.map(change);
  }

  #load(): void {
    const chunk = this.#chunks.next();
    const fresh = withoutPadding(chunk.done ? "" : chunk.value);
    const text = this.#unfinished + fresh;
    // A line end may continue in the next chunk.
    const held = chunk.done ? "" : (/\r{1,2}$/.exec(text.slice(-2))?.[0] ?? "");
    const lines = text.slice(0, text.length - held.length).split(text.includes("\r") ? LINE_END : "\n");
    const waiting = this.#ready.slice(this.#next);
    if ((lines[0]?.length ?? 0) > LIMITS.lineLength) {
      const line = this.number + waiting.length + 1;
      throw refusal("file", "limit", tableWords.lineTooLong, { line, limit: LIMITS.lineLength });
    }
    const last = lines.pop() ?? "";
    if (chunk.done && last !== "") lines.push(last);
    this.#unfinished = chunk.done ? undefined : last + held;
    this.#ready = waiting.concat(this.#rewrite ? lines.map(this.#rewrite) : lines);
    this.#next = 0;
  }
}

/** No fewer than the lines that `Lines` gives, found without decoding. */
export function countLines(bytes: Uint8Array, encoding: string): number {
  const unit = encoding.startsWith("utf-16") ? 2 : 1;
  const low = encoding === "utf-16be" ? 1 : 0;
  const codeAt = (at: number): number | undefined =>
    unit === 2 && bytes[at + 1 - low] ? undefined : bytes[at + low];
  const isFeed = (at: number): boolean => codeAt(at) === 0x0a;
  const isReturn = (at: number): boolean => codeAt(at) === 0x0d;
  const endsLine = (at: number): boolean =>
    isFeed(at) || (isReturn(at) && !isFeed(at + unit) && !(isReturn(at + unit) && isFeed(at + 2 * unit)));
  let count = endsLine(bytes.length - unit) && bytes.length % unit === 0 ? 0 : 1;
  for (const byte of [0x0a, 0x0d]) {
    for (
      let at = bytes.indexOf(byte);
      at >= 0 && count <= 2 * LIMITS.rows;
      at = bytes.indexOf(byte, at + 1)
    ) {
      if (at % unit === low && endsLine(at - low)) count += 1;
    }
  }
  return count;
}
