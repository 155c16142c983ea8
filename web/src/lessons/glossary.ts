import type { Words } from "../locales/words.ts";
import entries from "./glossary.json";

export interface Term {
  name: Words;
  /** Plain text, without markup. */
  meaning: Words;
  /** The id of the lesson that teaches it. */
  lesson: string;
}

/** A lesson's text opens an entry with `[words](term:key)`. */
export const GLOSSARY: Readonly<Record<string, Term>> = entries;
