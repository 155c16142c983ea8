import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Fit, Model, ModelWithLikelihood } from "../../api/index.ts";
import { formatNumber, Notice } from "../../controls/index.ts";
import { canFit } from "../../kinds/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { fitWords as words } from "../../locales/fit.ts";
import { getAt } from "../../scenario/paths.ts";
import { dataFor, sameNumbers } from "../../scenario/run.ts";
import { callInWorker } from "../../worker/pool.ts";
import { Figures, TaskStatus } from "../diagnostics/shared.tsx";
import { useTask } from "../diagnostics/task.ts";
import { adopt } from "./adopt.ts";
import { type Candidate, type Choice, candidatesOf, choiceFor, freeNames } from "./choice.ts";
import { MatrixChoice } from "./matrix-choice.tsx";

interface Outcome {
  fit: Fit<ModelWithLikelihood>;
  /** The log-likelihood before the fit. */
  before?: number;
}

export default function FitPanel({ lab }: LabProps): JSX.Element | null {
  const task = useTask<Outcome>();
  const [choices, setChoices] = useState<Partial<Record<Candidate["name"], Choice>>>({});
  const run = lab.run.value;
  const scenario = lab.scenario.value;
  const { model, source, edits } = scenario;
  // A fit that ended after an edit would overwrite that edit.
  useEffect(task.cancel, [model, source, edits, lab.recording.value]);
  useEffect(() => task.result && adopt(lab, task.result.fit.model as Model), [task.result]);
  // The model of the last run is valid, which the one being edited may not be.
  const valid = run?.scenario.model;
  const candidates = useMemo(() => (valid ? candidatesOf(valid) : []), [valid]);
  if (!run || !canFit(model)) return null;

  const choiceOf = (candidate: Candidate): Choice => choiceFor(candidate, choices[candidate.name]);
  const free = candidates.flatMap((candidate) => freeNames(candidate, choiceOf(candidate)));
  const start = (): void =>
    task.start(async (options) => ({
      fit: await callInWorker("fit", [model, dataFor(model, run.data), { free }], options),
      before: run.estimate.logLikelihood,
    }));
  const choosers = (isProminent: boolean): JSX.Element[] =>
    candidates
      .filter((candidate) => candidate.isProminent === isProminent)
      .map((candidate) => (
        <MatrixChoice
          key={candidate.name}
          lab={lab}
          candidate={candidate}
          choice={choiceOf(candidate)}
          onChange={(choice) => setChoices({ ...choices, [candidate.name]: choice })}
        />
      ));
  return (
    <div class="stack" aria-busy={task.busy}>
      <p class="muted">{lab.t(words.introduction)}</p>
      <div class="row" style={{ alignItems: "start" }}>
        {choosers(true)}
      </div>
      {candidates.some(({ isProminent }) => !isProminent) && (
        <details>
          <summary>{lab.t(words.more)}</summary>
          <div class="row" style={{ alignItems: "start" }}>
            {choosers(false)}
          </div>
        </details>
      )}
      <div class="row">
        <button
          type="button"
          class="primary"
          disabled={free.length === 0 || !sameNumbers(run.scenario, scenario)}
          onClick={start}
        >
          {lab.t(words.start)}
        </button>
        {free.length === 0 && <span class="muted">{lab.t(words.nothingFree)}</span>}
      </div>
      <TaskStatus lab={lab} task={task} />
      {task.result?.fit.model === model && <Report lab={lab} {...task.result} />}
    </div>
  );
}

function Report({ lab, fit, before }: LabProps & Outcome): JSX.Element {
  const likelihoods = { before: formatNumber(before, 6), after: formatNumber(fit.logLikelihood, 6) };
  const rows = fit.parameters.map(({ name, start, value, standardError }) => ({
    name,
    cells: [formatNumber(start), formatNumber(value), formatNumber(standardError, 2)],
  }));
  const headings = [words.entry, words.before, words.after, words.standardError];
  const isSound = fit.converged && !fit.warningDetails.some(({ code }) => code === "start");
  // With a gate, the two likelihoods are of different measurements.
  const hasGate = getAt(fit.model, "gate") !== undefined;
  const [converged, stopped] = hasGate
    ? [words.convergedWithGate, words.gated]
    : [words.converged, words.stopped];
  return (
    <>
      <Notice tone={isSound ? "good" : "info"}>
        {lab.t(fit.converged ? converged : stopped, likelihoods)}
      </Notice>
      {fit.warningDetails.map(({ code, text }) => (
        <Notice key={code} tone="warn">
          {lab.t(text)}
        </Notice>
      ))}
      <Figures lab={lab} title={words.fitted} headings={headings} rows={rows} />
    </>
  );
}
