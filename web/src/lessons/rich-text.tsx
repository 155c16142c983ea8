import type { ComponentChild, JSX } from "preact";
import { useState } from "preact/hooks";
import { Lazy, type Loader } from "../controls/lazy.tsx";
import type { LabProps } from "../lab/types.ts";
import { type Label, say } from "../locales/words.ts";
import { Equation } from "../math/equation.tsx";
import { blocksOf, type Span, spansOf } from "./markup.ts";
import type { Step } from "./schema.ts";

/** What a step's texts are shown with. */
export interface Voice extends LabProps {
  claims?: Step["claims"];
}

interface TextProps {
  text: Label;
  voice: Voice;
}

const loadDefinition: Loader<LabProps & { term: string }> = () => import("./definition.tsx");

/** No line may start with Chinese punctuation, but a browser would break before it after an equation or a button. */
function markAfter(spans: readonly Span[], index: number): string {
  const [span, next] = [spans[index], spans[index + 1]];
  if ((span?.kind !== "math" && span?.kind !== "term") || next?.kind !== "text") return "";
  return next.content.match(/^[\u3001\u3002\uff01\uff09\uff0c\uff1a\uff1b\uff1f]+/)?.[0] ?? "";
}

/** One paragraph's worth of text. The glossary's entry for a term in it opens underneath. */
export function Phrase({ text, voice: { lab, claims } }: TextProps): JSX.Element {
  const [term, setTerm] = useState<string>();
  function draw({ kind, content, target }: Span): ComponentChild {
    switch (kind) {
      case "text":
        return content;
      case "strong":
        return <strong>{content}</strong>;
      case "claim":
        return <span class="lesson-figure">{claims?.[content]?.value.replace("-", "−")}</span>;
      case "link":
        return (
          <a href={target} title={target} target="_blank" rel="noopener noreferrer">
            {content}
          </a>
        );
      case "term":
        return (
          <button
            type="button"
            class="lesson-term"
            aria-expanded={term === target}
            onClick={() => setTerm(term === target ? undefined : target)}
          >
            {content}
          </button>
        );
      default:
        return <Equation tex={content} block={kind === "display"} />;
    }
  }
  const spans = spansOf(say(text, lab.language.value));
  function drawWithMark(span: Span, index: number): ComponentChild {
    const [before, after] = [markAfter(spans, index - 1), markAfter(spans, index)];
    const drawn = draw({ ...span, content: span.content.slice(before.length) });
    if (!after) return drawn;
    return (
      <span class="lesson-unbroken">
        {drawn}
        {after}
      </span>
    );
  }
  return (
    <>
      {spans.map(drawWithMark)}
      {term && <Lazy lab={lab} load={loadDefinition} props={{ lab, term }} />}
    </>
  );
}

export function Paragraphs({ text, voice }: TextProps): JSX.Element {
  return (
    <>
      {blocksOf(say(text, voice.lab.language.value)).map(({ kind: Tag, items }, index) => (
        <Tag key={index}>
          {items.map((item, place) => {
            const phrase = <Phrase key={place} text={item} voice={voice} />;
            return Tag === "p" ? phrase : <li key={place}>{phrase}</li>;
          })}
        </Tag>
      ))}
    </>
  );
}
