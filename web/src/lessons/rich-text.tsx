import type { ComponentChild, JSX } from "preact";
import { type Label, type Language, say } from "../locales/words.ts";
import { Equation } from "../math/equation.tsx";
import { paragraphsOf, type Span, spansOf } from "./markup.ts";
import type { Step } from "./schema.ts";

/** What a step's texts are shown with. */
export interface Voice {
  language: Language;
  claims: Step["claims"];
}

interface TextProps {
  text: Label;
  voice: Voice;
}

function draw({ kind, content }: Span, claims: Voice["claims"]): ComponentChild {
  switch (kind) {
    case "text":
      return content;
    case "strong":
      return <strong>{content}</strong>;
    case "claim":
      return <span class="lesson-figure">{claims?.[content]?.value.replace("-", "−")}</span>;
    default:
      return <Equation tex={content} block={kind === "display"} />;
  }
}

export function Phrase({ text, voice }: TextProps): JSX.Element {
  return <>{spansOf(say(text, voice.language)).map((span) => draw(span, voice.claims))}</>;
}

export function Paragraphs({ text, voice }: TextProps): JSX.Element {
  return (
    <>
      {paragraphsOf(say(text, voice.language)).map((paragraph) => (
        <p key={paragraph}>
          <Phrase text={paragraph} voice={voice} />
        </p>
      ))}
    </>
  );
}
