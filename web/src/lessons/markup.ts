/** A stretch of a lesson's text. Nothing in it is ever read as HTML. */
export interface Span {
  kind: "text" | "strong" | "math" | "display" | "claim" | "link" | "term";
  content: string;
  /** A link's address, or a term's entry in the glossary. */
  target?: string;
}

/** A paragraph has one item. */
export interface Block {
  kind: "p" | "ul" | "ol";
  items: string[];
}

const MARKS = [
  /\\(?<dollar>\$)/,
  /\$\$(?<display>[^$]+)\$\$/,
  /\$(?<math>[^$]+)\$/,
  /\*\*(?<strong>[^*]+)\*\*/,
  /\{(?<claim>\w+)\}/,
  // Only the web's own schemes make a link: `javascript:` and its like stay text.
  /\[(?<link>[^[\]]+)\]\((?<address>https?:\/\/(?:[^\s()]|\([^\s()]*\))+)\)/,
  /\[(?<term>[^[\]]+)\]\(term:(?<entry>[\w-]+)\)/,
];
const MARK = new RegExp(MARKS.map(({ source }) => source).join("|"), "g");
const ITEM = /^(?:(-)|\d+\.) +/;

/** Splits a paragraph at its marks. `\$` is a dollar sign. */
export function spansOf(paragraph: string): Span[] {
  const spans: Span[] = [];
  let done = 0;
  for (const match of paragraph.matchAll(MARK)) {
    spans.push({ kind: "text", content: paragraph.slice(done, match.index) });
    const { address, entry, ...marked } = match.groups ?? {};
    const target = address ?? entry;
    for (const [kind, content] of Object.entries(marked)) {
      if (content === undefined) continue;
      spans.push({
        kind: kind === "dollar" ? "text" : (kind as Span["kind"]),
        content,
        ...(target && { target }),
      });
    }
    done = match.index + match[0].length;
  }
  spans.push({ kind: "text", content: paragraph.slice(done) });
  return spans.filter((span) => span.content !== "");
}

/** Splits a text into paragraphs and lists. A line that begins with `- ` or `1. ` is an item of a list. */
export function blocksOf(text: string): Block[] {
  return text.split(/\n{2,}/).flatMap((paragraph) => {
    const blocks: Block[] = [];
    // A line break inside an equation ends no line.
    for (const line of paragraph.match(/(?:\\\$|\$\$[^$]+\$\$|\$[^$]+\$|[^\n])+/g) ?? []) {
      const mark = ITEM.exec(line);
      const kind = mark ? (mark[1] ? "ul" : "ol") : "p";
      const item = line.slice(mark?.[0].length);
      const last = blocks.at(-1);
      if (last?.kind !== kind) blocks.push({ kind, items: [item] });
      else if (mark) last.items.push(item);
      else last.items[0] += `\n${item}`;
    }
    return blocks;
  });
}
