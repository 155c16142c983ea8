import type { JSX } from "preact";
import { IconButton, Toggle } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import type { Question } from "../lessons/schema.ts";
import { namesWords, authorWords as words } from "../locales/authoring.ts";
import { TextField } from "./text-field.tsx";

const [FEWEST_CHOICES, MOST_CHOICES] = [2, 6];
const BLANK_CHOICE = { text: "", feedback: "" };
const BLANK_QUESTION: Question = { text: "", choices: [{ ...BLANK_CHOICE, correct: true }, BLANK_CHOICE] };

interface QuestionProps extends LabProps {
  question?: Question;
  onChange: (question?: Question) => void;
}

export function QuestionFields({ lab, question, onChange }: QuestionProps): JSX.Element {
  const toggle = (
    <Toggle
      label={lab.t(words.hasQuestion)}
      checked={question !== undefined}
      onChange={(on) => onChange(on ? BLANK_QUESTION : undefined)}
    />
  );
  if (!question) return <>{toggle}</>;
  const setChoices = (choices: Question["choices"]): void => onChange({ ...question, choices });
  const { choices } = question;
  return (
    <>
      {toggle}
      <TextField
        lab={lab}
        label={lab.t(words.question)}
        value={question.text}
        rows={2}
        onChange={(text) => onChange({ ...question, text })}
      />
      {choices.map((choice, index) => {
        const number = index + 1;
        const name = lab.t(words.answer, { number });
        const change = (part: Partial<typeof choice>): void =>
          setChoices(choices.with(index, { ...choice, ...part }));
        return (
          <div key={index} class="authored-choice">
            <TextField lab={lab} label={name} value={choice.text} onChange={(text) => change({ text })} />
            <TextField
              lab={lab}
              label={lab.t(words.reply, { number })}
              value={choice.feedback}
              onChange={(feedback) => change({ feedback })}
            />
            <div class="authored-head">
              <Toggle
                label={lab.t(words.isRight, { number })}
                checked={choice.correct === true}
                onChange={(on) => change({ correct: on || undefined })}
              />
              {choices.length > FEWEST_CHOICES && (
                <IconButton
                  icon="close"
                  label={lab.t(namesWords.remove, { name })}
                  onClick={() => setChoices(choices.toSpliced(index, 1))}
                />
              )}
            </div>
          </div>
        );
      })}
      {choices.length < MOST_CHOICES && (
        <button type="button" onClick={() => setChoices([...choices, BLANK_CHOICE])}>
          {lab.t(words.addAnswer)}
        </button>
      )}
    </>
  );
}
