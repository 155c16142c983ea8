import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Toggle } from "../controls/index.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { authorWords as words } from "../locales/authoring.ts";
import { plotWords } from "../locales/plots.ts";
import type { Label, Words } from "../locales/words.ts";
import { embedRecording } from "../scenario/file.ts";
import { savedRecording } from "../scenario/run.ts";
import type { Scenario } from "../scenario/schema.ts";
import { changesBetween, type DraftStep } from "./draft.ts";
import { QuestionFields } from "./question-fields.tsx";
import { TextField } from "./text-field.tsx";

/** What a lesson most often keeps out of sight until it has been explained. */
const HIDEABLE = ["error", "innovations", "truth"] as const;

/** Opens a scenario, and keeps the editor beside it. A file's values stay out of the address. */
export function openBesideEditor(lab: Lab, scenario: Scenario): void {
  const open = [...(scenario.view?.open ?? []), "author"];
  lab.open({ ...embedRecording({ scenario }), view: { ...scenario.view, open } }, savedRecording(scenario));
}

interface StepFieldsProps extends LabProps {
  step: DraftStep;
  /** Stands while the step has no title. */
  usualTitle: Label;
  /** What the whole lesson hides. */
  usualHide: DraftStep["hide"];
  /** Gives what the lab shows now. Absent while that cannot be a step. */
  presentView?: () => Scenario;
  onChange: (step: DraftStep, notice?: Words) => void;
}

export function StepFields({
  lab,
  step,
  usualTitle,
  usualHide,
  presentView,
  onChange,
}: StepFieldsProps): JSX.Element {
  const [foundNoChange, setFoundNoChange] = useState(false);
  const hide = step.hide ?? usualHide ?? [];
  const tried = Object.keys(step.try?.set ?? {});

  function recordTrial(): void {
    const set = presentView ? changesBetween(step.scenario, presentView()) : {};
    const isEmpty = Object.keys(set).length === 0;
    setFoundNoChange(isEmpty);
    onChange({ ...step, try: { ...step.try, text: step.try?.text ?? "", set: isEmpty ? undefined : set } });
  }

  return (
    <>
      <TextField
        lab={lab}
        label={lab.t(words.stepTitle)}
        value={step.title}
        placeholder={usualTitle}
        onChange={(title) => onChange({ ...step, title })}
      />
      <TextField
        lab={lab}
        label={lab.t(words.text)}
        value={step.text}
        rows={5}
        onChange={(text) => onChange({ ...step, text })}
      />
      <p class="muted small">{lab.t(words.markup)}</p>
      <div class="row">
        <button type="button" onClick={() => openBesideEditor(lab, step.scenario)}>
          {lab.t(words.showView)}
        </button>
        <button
          type="button"
          disabled={!presentView}
          onClick={() => presentView && onChange({ ...step, scenario: presentView() }, words.viewReplaced)}
        >
          {lab.t(words.replaceView)}
        </button>
      </div>
      <fieldset class="row" aria-label={lab.t(words.leaveOut)}>
        <span class="muted small">{lab.t(words.leaveOut)}</span>
        {HIDEABLE.map((name) => (
          <Toggle
            key={name}
            label={lab.t(plotWords[name])}
            checked={hide.includes(name)}
            onChange={(on) =>
              onChange({ ...step, hide: on ? [...hide, name] : hide.filter((each) => each !== name) })
            }
          />
        ))}
      </fieldset>
      <TextField
        lab={lab}
        label={lab.t(words.tryText)}
        value={step.try?.text}
        rows={2}
        onChange={(text) => onChange({ ...step, try: { ...step.try, text } })}
      />
      {step.try?.text && (
        <>
          <button type="button" disabled={!presentView} onClick={recordTrial}>
            {lab.t(words.recordTry)}
          </button>
          <p class="muted small" role="status">
            {tried.length > 0
              ? lab.t(words.tryRecorded, { paths: tried.join(", ") })
              : foundNoChange && lab.t(words.tryUnchanged)}
          </p>
        </>
      )}
      <QuestionFields
        lab={lab}
        question={step.question}
        onChange={(question) => onChange({ ...step, question })}
      />
    </>
  );
}
