import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { LabProps } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import { Phrase, type Voice } from "./rich-text.tsx";
import type { Question } from "./schema.ts";

/** An equation gives a control no name, so an answer that is only an equation is named by its source. */
const formulaIn = (text: string): string | undefined =>
  /^\$([^$]+)\$\W*$/.exec(text)?.[1]?.replace(/[\\{}]/g, " ");

/** Every answer gets its own reply, and the student may answer again. */
export function QuestionBox({
  lab,
  question,
  voice,
  onRight,
}: LabProps & { question: Question; voice: Voice; onRight?: () => void }): JSX.Element {
  const [chosen, choose] = useState<number>();
  const group = useId();
  const answer = chosen === undefined ? undefined : question.choices[chosen];
  return (
    <fieldset class="lesson-question">
      <legend>
        {question.predicts && <span class="lesson-predict">{lab.t(words.predict)} </span>}
        <Phrase text={question.text} voice={voice} />
      </legend>
      {question.choices.map((choice, index) => (
        <label key={index} class="lesson-choice">
          <input
            type="radio"
            name={group}
            aria-label={formulaIn(lab.t(choice.text))}
            checked={chosen === index}
            onChange={() => {
              choose(index);
              if (choice.correct) onRight?.();
            }}
          />
          <span>
            <Phrase text={choice.text} voice={voice} />
          </span>
        </label>
      ))}
      <div role="status">
        {answer && (
          <p key={chosen} class={`lesson-feedback ${answer.correct ? "right" : "wrong"}`}>
            <strong>{lab.t(answer.correct ? words.right : words.wrong)}</strong>{" "}
            <Phrase text={answer.feedback} voice={voice} />
          </p>
        )}
      </div>
    </fieldset>
  );
}
