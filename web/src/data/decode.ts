import { fileWords } from "../locales/files.ts";
import type { Words } from "../locales/words.ts";
import { decodeChunks, detectEncoding } from "./encoding.ts";
import { LIMITS } from "./limits.ts";
import { excerpt, refusal } from "./refusal.ts";

const NUMBER_OR_WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const CODE_FENCE = /^\s*```\w*(?=[\r\n])|(?<=[\r\n])```\s*$/g;

/** The text of a file in UTF-8, UTF-16, GBK or Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  return [...decodeChunks(bytes, detectEncoding(bytes).name)].join("");
}

/** Refuses a file above `limit` bytes. Call it before reading the file. */
export function checkFileSize(size: number, limit: number = LIMITS.jsonBytes): void {
  if (size > limit) throw refusal("file", "limit", fileWords.tooLarge, { limit: limit / 1e6 });
}

function locate(text: string, at: number): { line: number; column: number } {
  const lines = text.slice(0, at).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

function causeAt(text: string, at: number): Words {
  const rest = text.slice(at, at + 20);
  if (/^(\/[/*]|#)/.test(rest)) return fileWords.jsonComment;
  if (/^-?(nan|inf)/i.test(rest)) return fileWords.jsonNotFinite;
  if (/^[\]}]/.test(rest) && text.slice(0, at).trimEnd().endsWith(",")) return fileWords.jsonTrailingComma;
  return fileWords.jsonSyntax;
}

function syntaxFault(text: string, at: number): Error {
  const [shown = ""] = text.slice(at, at + 20).split(/[\r\n]/);
  const values = { ...locate(text, at), text: excerpt(shown), cause: causeAt(text, at) };
  return refusal("file", "syntax", fileWords.notJson, values);
}

function readString(text: string, start: number): { value: string; end: number } {
  let end = start + 1;
  while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
  try {
    return { value: JSON.parse(text.slice(start, end + 1)), end: end + 1 };
  } catch {
    throw syntaxFault(text, start);
  }
}

/**
 * Finds the first fault. `JSON.parse` words its errors differently in each engine, often with no
 * position, and silently keeps the last of two fields with one name.
 */
function checkJson(text: string): void {
  /** The names seen in each open object; null for an open array. */
  const open: (Set<string> | null)[] = [];
  let expected: "value" | "name" | ":" | "," = "value";
  let mayClose = false;
  for (let at = 0; at < text.length; ) {
    const char = text.charAt(at);
    const names = open.at(-1);
    let end = at + 1;
    if (" \t\r\n".includes(char)) {
      at = end;
      continue;
    }
    if (mayClose && names !== undefined && char === (names ? "}" : "]")) {
      open.pop();
      expected = ",";
    } else if (expected === "name" && char === '"') {
      const name = readString(text, at);
      if (names?.has(name.value)) {
        throw refusal("file", "syntax", fileWords.jsonRepeated, {
          name: excerpt(name.value),
          ...locate(text, at),
        });
      }
      names?.add(name.value);
      [end, expected] = [name.end, ":"];
    } else if (char === expected && names !== undefined) {
      expected = char === "," && names ? "name" : "value";
    } else if (expected !== "value") {
      throw syntaxFault(text, at);
    } else if (char === "{" || char === "[") {
      if (open.push(char === "{" ? new Set() : null) > LIMITS.jsonDepth) {
        throw refusal("file", "limit", fileWords.jsonTooDeep, { limit: LIMITS.jsonDepth });
      }
      expected = char === "{" ? "name" : "value";
    } else {
      NUMBER_OR_WORD.lastIndex = at;
      if (char !== '"' && !NUMBER_OR_WORD.test(text)) throw syntaxFault(text, at);
      end = char === '"' ? readString(text, at).end : NUMBER_OR_WORD.lastIndex;
      expected = ",";
    }
    mayClose = expected === "," || char === "{" || char === "[";
    at = end;
  }
  if (open.length > 0) throw refusal("file", "syntax", fileWords.jsonEnds);
}

/** The value of a JSON text. A fault is refused with its line and column. */
export function parseJson(source: string): unknown {
  const text = source.replace(/^\ufeff/, "").replace(CODE_FENCE, "");
  if (text.trim() === "") throw refusal("file", "empty", fileWords.empty);
  checkJson(text);
  return JSON.parse(text);
}

/** The value of a JSON file, in any encoding that `decodeText` reads. */
export function decodeJson(bytes: Uint8Array): unknown {
  checkFileSize(bytes.length);
  return parseJson(decodeText(bytes));
}
