import { liveWords } from "../../locales/live.ts";
import { tableWords } from "../../locales/table.ts";
import { decodeChunks, decoderFor, markedEncoding, namedEncoding, unmarkedEncoding } from "../encoding.ts";
import { formatOf } from "../format.ts";
import { LIMITS } from "../limits.ts";
import { LINE_END, withoutPadding } from "../lines.ts";
import { note, refusal } from "../refusal.ts";
import type { Note } from "../types.ts";

/** Stands for noise. No reader takes it for a value. */
const NOISE = "\ufffd";
const CONTROLS = /[^\P{Cc}\t]/gu;
const BYTES_A_CALL = 8192;

/** One character a byte, so that each line can be decoded on its own later. */
function asCharacters(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += BYTES_A_CALL)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + BYTES_A_CALL));
  return text;
}

/** Noise on one line must not decide the encoding of the others. */
function decodeAlone(line: string): string {
  if (!/[\x80-\xff]/.test(line)) return line;
  const bytes = Uint8Array.from(line, (character) => character.charCodeAt(0));
  return [...decodeChunks(bytes, unmarkedEncoding(bytes).name)].join("");
}

/** Cuts bytes into lines as they arrive. A line is given at its first CR or LF, without waiting for the rest. */
export class LiveLines {
  /** The start of a line whose end is still to come. */
  unfinished = "";
  readonly #named?: string;
  readonly #onNote: (note: Note) => void;
  #decoder?: ReturnType<typeof decoderFor>;
  /** The first bytes, while they may be part of a byte-order mark. */
  #head?: Uint8Array = new Uint8Array();
  /** The CRs that ended the last line, whose LF may follow. */
  #returns = "";
  #isOverlong = false;
  #count = 0;

  constructor(encoding: string | undefined, onNote: (note: Note) => void) {
    this.#named = encoding === undefined ? undefined : namedEncoding(encoding);
    this.#onNote = onNote;
  }

  *push(chunk: Uint8Array): Generator<string> {
    const bytes = this.#afterHead(chunk);
    const text = this.#returns + (this.#decoder?.decode(bytes, { stream: true }) ?? asCharacters(bytes));
    const returns = /\r{1,2}$/.exec(text.slice(-2))?.[0] ?? "";
    const pieces = (returns ? `${text.slice(0, -returns.length)}\r` : text).split(LINE_END);
    if (this.#returns) pieces.shift();
    this.#returns = returns;
    const last = pieces.pop() ?? "";
    for (const piece of pieces) {
      this.#extend(piece);
      yield this.#take();
    }
    this.#extend(last);
  }

  /** A last line that has no line end. */
  *end(): Generator<string> {
    if (this.unfinished || this.#isOverlong) yield this.#take();
  }

  #afterHead(chunk: Uint8Array): Uint8Array {
    if (!this.#head) return chunk;
    const bytes = Uint8Array.from([...this.#head, ...chunk]);
    this.#head = bytes.length < 3 && (bytes[0] ?? 0xff) >= 0xef ? bytes : undefined;
    if (this.#head) return new Uint8Array();
    if (formatOf(bytes) !== "text") throw refusal("file", "format", liveWords.notText);
    const encoding = markedEncoding(bytes) ?? this.#named;
    if (encoding) this.#decoder = decoderFor(encoding);
    return bytes;
  }

  #extend(piece: string): void {
    if (this.#isOverlong) return;
    this.unfinished += piece;
    if (this.unfinished.length <= LIMITS.lineLength) return;
    [this.unfinished, this.#isOverlong] = ["", true];
    this.#onNote(
      note("long-line", tableWords.lineTooLong, { line: this.#count + 1, limit: LIMITS.lineLength }),
    );
  }

  #take(): string {
    const line = this.#isOverlong ? NOISE : this.#decoder ? this.unfinished : decodeAlone(this.unfinished);
    [this.unfinished, this.#isOverlong] = ["", false];
    this.#count += 1;
    return withoutPadding(line).replace(CONTROLS, NOISE);
  }
}
