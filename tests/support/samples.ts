import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./server.ts";

/** The fenced blocks of one language in a page of the docs. */
export function samplesOf(page: string, language: string) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(/^```(\w*)\n([\s\S]*?)^```/gm)]
    .filter((block) => block[1] === language)
    .map((block) => ({ code: block[2], line: text.slice(0, block.index).split("\n").length }));
}
