/** A stretch of a lesson's text. Nothing in it is ever read as HTML. */
export interface Span {
  kind: "text" | "strong" | "math" | "display" | "claim";
  content: string;
}

const MARK =
  /\\(?<dollar>\$)|\$\$(?<display>[^$]+)\$\$|\$(?<math>[^$]+)\$|\*\*(?<strong>[^*]+)\*\*|\{(?<claim>\w+)\}/g;

/** Splits a paragraph at `$math$`, `$$display$$`, `**strong**` and `{claim}`; `\$` is a dollar sign. */
export function spansOf(paragraph: string): Span[] {
  const spans: Span[] = [];
  let done = 0;
  for (const match of paragraph.matchAll(MARK)) {
    spans.push({ kind: "text", content: paragraph.slice(done, match.index) });
    for (const [kind, content] of Object.entries(match.groups ?? {})) {
      if (content !== undefined)
        spans.push({ kind: kind === "dollar" ? "text" : (kind as Span["kind"]), content });
    }
    done = match.index + match[0].length;
  }
  spans.push({ kind: "text", content: paragraph.slice(done) });
  return spans.filter((span) => span.content !== "");
}

export function paragraphsOf(text: string): string[] {
  return text.split(/\n{2,}/);
}
