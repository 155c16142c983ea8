import { fileWords } from "../locales/files.ts";
import { refusal } from "./refusal.ts";

const CHUNK_BYTES = 1 << 18;
const SAMPLE_BYTES = 1 << 16;

const ARCHIVE_MARKS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
  [0x1f, 0x8b],
];

export interface Encoding {
  name: string;
  /** True where the bytes do not prove it. Digits read the same in all the candidates. */
  guessed: boolean;
}

export function decoderFor(encoding: string, fatal = false): InstanceType<typeof TextDecoder> {
  // Node's "gbk" lacks the four-byte characters that browsers read under that name.
  return new TextDecoder(encoding === "gbk" ? "gb18030" : encoding, { fatal });
}

/** The text, a piece at a time, without its byte-order mark. */
export function* decodeChunks(bytes: Uint8Array, encoding: string, fatal = false): Generator<string> {
  const decoder = decoderFor(encoding, fatal);
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
    yield decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true });
  }
  yield decoder.decode();
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    for (const _ of decodeChunks(bytes, encoding, true));
    return true;
  } catch {
    return false;
  }
}

function startsWith(bytes: Uint8Array, mark: readonly number[]): boolean {
  return mark.every((byte, index) => bytes[index] === byte);
}

export function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xef, 0xbb, 0xbf])) return "utf-8";
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  return undefined;
}

/** In UTF-16, every other byte of digits and Latin letters is zero. */
function unmarkedUtf16(sample: Uint8Array): string | undefined {
  const zeros = (parity: number): number => sample.filter((byte, at) => !byte && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < Math.max(sample.length / 5, 4 * Math.min(even, odd))) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Chinese comes in runs of bytes above 127; accents and signs stand alone or inside Latin words. */
function looksChinese(sample: Uint8Array): boolean {
  const shape = Array.from(sample, (byte) => (byte > 127 ? "^" : byte > 96 && byte < 123 ? "a" : " ")).join(
    "",
  );
  let votes = 0;
  for (const { 0: run, index } of shape.matchAll(/\^+/g)) {
    const inWord = shape[index - 1] === "a" || shape[index + run.length] === "a";
    votes += run.length > 2 || (run.length === 2 && !inWord) ? run.length : -1;
  }
  return votes > 0;
}

/** A few Chinese words in GBK are also valid UTF-8, for phonetic signs and marks that no table has. */
function mimicsUtf8(head: Uint8Array): boolean {
  const text = new TextDecoder().decode(head);
  return (
    /[\u025a-\u02b8]|(?<!\p{L}|\p{M})\p{M}/u.test(text) && !/[\u0800-\uffff]/.test(text) && looksChinese(head)
  );
}

function legacyEncoding(bytes: Uint8Array): string {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 127) - 1);
  const sample = bytes.subarray(start, start + SAMPLE_BYTES);
  const asUtf8 = new TextDecoder().decode(sample);
  const damaged = asUtf8.match(/\ufffd/g)?.length ?? 0;
  const sound = asUtf8.match(/[\u00a0-\u017f\u3000-\u9fff]/g)?.length ?? 0;
  if (looksChinese(sample) && isValid(bytes, "gbk")) return "gbk";
  return sound > damaged ? "utf-8" : "windows-1252";
}

export function namedEncoding(label: string): string {
  try {
    return new TextDecoder(label.replace(/^cp936$/i, "gbk")).encoding;
  } catch {
    throw refusal("encoding", "option", fileWords.unknownEncoding, { encoding: label });
  }
}

/** UTF-8 if the bytes bear it out, and otherwise the likeliest of the older encodings. */
export function unmarkedEncoding(bytes: Uint8Array): Encoding {
  const isUtf8 = isValid(bytes, "utf-8") && !mimicsUtf8(bytes.subarray(0, 4096));
  return { name: isUtf8 ? "utf-8" : legacyEncoding(bytes), guessed: !isUtf8 };
}

/** The encoding of a text file. A byte-order mark outranks `chosen`. Refuses what is not text. */
export function detectEncoding(bytes: Uint8Array, chosen?: string): Encoding {
  if (ARCHIVE_MARKS.some((mark) => startsWith(bytes, mark))) {
    throw refusal("file", "format", fileWords.workbook);
  }
  const head = bytes.subarray(0, 4096);
  const named = chosen === undefined ? undefined : namedEncoding(chosen);
  const known = markedEncoding(bytes) ?? named ?? (head.length > 1 ? unmarkedUtf16(head) : undefined);
  const encoding = known === undefined ? unmarkedEncoding(bytes) : { name: known, guessed: false };

  const opening = [...decodeChunks(head, encoding.name)].join("");
  const controls = opening.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (controls > 4 + opening.length / 12) throw refusal("file", "format", fileWords.binary);
  return encoding;
}
