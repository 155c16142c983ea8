import type { JSX } from "preact";
import { Scroll } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import type { Label } from "../locales/words.ts";
import { QuestionBox } from "./question.tsx";
import { Paragraphs, Phrase, type Voice } from "./rich-text.tsx";
import type { Step } from "./schema.ts";

function Table({ rows: [head = [], ...body], voice }: { rows: Label[][]; voice: Voice }): JSX.Element {
  const cell = (text: Label, column: number, scope?: "col" | "row"): JSX.Element => {
    const Tag = scope && text !== "" ? "th" : "td";
    return (
      <Tag key={column} scope={Tag === "th" ? scope : undefined} class={column > 0 ? "num" : undefined}>
        <Phrase text={text} voice={voice} />
      </Tag>
    );
  };
  return (
    <table>
      <thead>
        <tr>{head.map((text, column) => cell(text, column, "col"))}</tr>
      </thead>
      <tbody>
        {body.map((cells, row) => (
          <tr key={row}>
            {cells.map((text, column) => cell(text, column, column === 0 ? "row" : undefined))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface StepProps extends LabProps {
  step: Step;
  /** Makes the suggested change. */
  onTry: () => void;
  /** The question has been answered rightly. */
  onRight?: () => void;
}

/** A step's text, its thing to try and its question. */
export function StepView({ lab, step, onTry, onRight }: StepProps): JSX.Element {
  const voice = { lab, claims: step.claims };
  const question = step.question && (
    <QuestionBox lab={lab} question={step.question} voice={voice} onRight={onRight} />
  );
  return (
    <>
      <Paragraphs text={step.text} voice={voice} />
      {step.table && (
        <Scroll label={lab.t(step.title)}>
          <Table rows={step.table} voice={voice} />
        </Scroll>
      )}
      {step.question?.predicts && question}
      {step.try && (
        <p class="lesson-try">
          <strong>{lab.t(words.tryIt)}</strong> <Phrase text={step.try.text} voice={voice} />{" "}
          {step.try.set && (
            <button type="button" onClick={onTry}>
              {lab.t(words.showMe)}
            </button>
          )}
        </p>
      )}
      {!step.question?.predicts && question}
    </>
  );
}
