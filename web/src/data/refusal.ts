import { FilterlabError } from "../api/error.ts";
import { fill, type Values, type Words } from "../locales/words.ts";
import type { Note, OptionName, TextRow } from "./types.ts";

const EXCERPT_LENGTH = 40;

export function refusal(path: string, code: string, words: Words, values: Values = {}): FilterlabError {
  return new FilterlabError(path, code, fill(words, values));
}

export function note(code: string, words: Words, values: Values = {}, option?: OptionName): Note {
  return { code, text: fill(words, values), ...(option && { option }) };
}

/** Replaces control characters, which would act on a terminal, and marks that reorder text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, " ");
}

/** A user's text, short enough to quote in a message. */
export function excerpt(text: string): string {
  const short = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}…` : text;
  return printable(short).trim();
}

/** The values with which a message points at a row. */
export function quoteRow(row: Pick<TextRow, "line" | "text"> | undefined): { line: number; text: string } {
  return { line: row?.line ?? 0, text: excerpt(row?.text ?? "") };
}
