import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FileButton, JSON_FILES } from "../controls/file-button.tsx";
import { IconButton, Notice } from "../controls/index.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { loadLesson } from "../lessons/catalog.ts";
import { checkLesson } from "../lessons/check.ts";
import { whyNotOpened } from "../lessons/report.ts";
import { type Lesson, MOST_STEPS } from "../lessons/schema.ts";
import { namesWords, authorWords as words } from "../locales/authoring.ts";
import { fill, type Words } from "../locales/words.ts";
import { readJson } from "../scenario/file.ts";
import type { Scenario } from "../scenario/schema.ts";
import styles from "./authoring.css?inline";
import { changeDraft, deskOf } from "./desk.ts";
import { type DraftStep, draftOf, EMPTY_DRAFT, stepTitle, viewOf } from "./draft.ts";
import { HandOut } from "./hand-out.tsx";
import { StepFields } from "./step-fields.tsx";
import { BilingualSwitch, TextField } from "./text-field.tsx";

/** Of a file, in one step. A draft is stored and checked whole at each change. */
const MOST_VALUES = 20_000;

/** Why what the lab shows cannot be a step, if it cannot. */
function obstacleOf(lab: Lab): Words | undefined {
  if (lab.refusal.value || !lab.run.value) return words.noView;
  const {
    y = [],
    input = [],
    sd = [],
  } = (lab.scenario.value.source.kind === "file" && lab.recording.value) || {};
  const values = [...y, ...input, ...sd].reduce((count, channel) => count + channel.length, 0);
  return values > MOST_VALUES ? fill(words.tooMuchData, { limit: MOST_VALUES }) : undefined;
}

function StepList({ lab, presentView }: LabProps & { presentView?: () => Scenario }): JSX.Element {
  const desk = deskOf(lab);
  const { draft, opened } = desk.value;
  const { steps } = draft;
  const setSteps = (next: DraftStep[], open?: number, notice?: Words): void =>
    changeDraft(lab, { ...draft, steps: next }, open, notice);

  function move(from: number, by: 1 | -1): void {
    const [step, to] = [steps[from], from + by];
    if (!step || !steps[to]) return;
    setSteps(
      steps.toSpliced(from, 1).toSpliced(to, 0, step),
      opened === from ? to : opened === to ? from : opened,
    );
    // The keyboard goes with the step.
    const row = lab.root.querySelectorAll(".authored-steps > li")[to];
    row?.querySelectorAll<HTMLElement>(".authored-head .icon")[by < 0 ? 0 : 1]?.focus();
  }

  return (
    <ol class="authored-list authored-steps" aria-label={lab.t(words.steps)}>
      {steps.map((step, index) => {
        const name = lab.t(stepTitle(step, index));
        const toggle = (): void => {
          desk.value = { ...desk.value, opened: index === opened ? undefined : index };
        };
        return (
          <li key={index}>
            <div class="authored-head">
              <button type="button" aria-expanded={index === opened} onClick={toggle}>
                {`${index + 1}. ${name}`}
              </button>
              <IconButton icon="up" label={lab.t(words.earlier, { name })} onClick={() => move(index, -1)} />
              <IconButton icon="down" label={lab.t(words.later, { name })} onClick={() => move(index, 1)} />
              <IconButton
                icon="close"
                label={lab.t(namesWords.remove, { name })}
                onClick={() => setSteps(steps.toSpliced(index, 1), undefined, words.removed)}
              />
            </div>
            {index === opened && (
              <StepFields
                lab={lab}
                step={step}
                usualTitle={fill(words.step, { number: index + 1 })}
                usualHide={draft.hide}
                presentView={presentView}
                onChange={(next, notice) => setSteps(steps.with(index, next), index, notice)}
              />
            )}
          </li>
        );
      })}
    </ol>
  );
}

/** Makes a lesson from views of the lab. */
export default function AuthorPanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(styles);
  const { draft, opened, undo, isKept } = deskOf(lab).value;
  const { source, lesson } = lab.scenario.value;
  const [fault, setFault] = useState<Words>();
  const obstacle = obstacleOf(lab);
  const cannotAdd =
    obstacle ?? (draft.steps.length >= MOST_STEPS ? fill(words.full, { limit: MOST_STEPS }) : undefined);
  const presentView = (): Scenario =>
    viewOf({ scenario: lab.scenario.peek(), recording: lab.recording.peek() });

  function add(): void {
    const hide = lesson?.hide as DraftStep["hide"];
    const step: DraftStep = { title: "", text: "", scenario: presentView(), ...(hide && { hide }) };
    changeDraft(lab, { ...draft, steps: [...draft.steps, step] }, draft.steps.length);
    requestAnimationFrame(() => lab.root.querySelector<HTMLElement>(".authored-steps input")?.focus());
  }
  function edit(loading: Promise<Lesson>): void {
    setFault(undefined);
    loading.then(draftOf).then(
      (copy) => changeDraft(lab, copy, undefined, words.replaced),
      (error) => setFault(whyNotOpened(error)),
    );
  }

  return (
    <div class="stack authoring">
      {draft.steps.length === 0 && <p class="muted">{lab.t(words.about)}</p>}
      <TextField
        lab={lab}
        label={lab.t(words.lessonTitle)}
        value={draft.title}
        placeholder={words.untitled}
        onChange={(title) => changeDraft(lab, { ...draft, title }, opened)}
      />
      {draft.steps.length > 0 && <StepList lab={lab} presentView={obstacle ? undefined : presentView} />}
      {undo && (
        <Notice>
          <div class="row">
            {lab.t(undo.notice)}
            <button type="button" onClick={() => changeDraft(lab, undo.draft)}>
              {lab.t(words.restore)}
            </button>
          </div>
        </Notice>
      )}
      {cannotAdd ? (
        <Notice>{lab.t(cannotAdd)}</Notice>
      ) : (
        source.kind === "file" && <Notice tone="warn">{lab.t(words.withData, { name: source.name })}</Notice>
      )}
      <button type="button" class="primary" disabled={cannotAdd !== undefined} onClick={add}>
        {lab.t(words.add)}
      </button>
      <BilingualSwitch lab={lab} />
      {draft.steps.length > 0 && <HandOut lab={lab} draft={draft} step={opened ?? 0} />}
      <div class="row authoring-foot">
        <FileButton
          label={lab.t(words.editFile)}
          accept={JSON_FILES}
          onFile={(file) => edit(readJson(file).then(checkLesson))}
        />
        {lesson && (
          <button type="button" onClick={() => edit(loadLesson(lesson.file ?? lesson.id))}>
            {lab.t(words.editOpen)}
          </button>
        )}
        {draft.steps.length > 0 && (
          <button type="button" onClick={() => changeDraft(lab, EMPTY_DRAFT, undefined, words.replaced)}>
            {lab.t(words.startOver)}
          </button>
        )}
      </div>
      {fault && <Notice tone="bad">{lab.t(fault)}</Notice>}
      <p class="muted small">{lab.t(isKept ? words.kept : words.notKept)}</p>
    </div>
  );
}
