/** Where stepping stands, and the numbers there. The picture and the equations both read them here. */
import { useEffect, useMemo, useState } from "preact/hooks";
import { type Estimate, FilterlabError, type StateSpaceModel } from "../api/index.ts";
import type { Lab } from "../lab/types.ts";
import { type StepNumbers, StepReader } from "../panels/step/numbers.ts";
import type { Run } from "../scenario/run.ts";
import type { Phase } from "./terms.ts";
import { type WhatIf, withWhatIf } from "./what-if.ts";

export interface Place {
  row: number;
  lastRow: number;
  phase: Phase;
  whatIf?: WhatIf;
}

export function usePlace(lab: Lab, run: Run): Place {
  const start = useMemo(() => lab.playhead.peek() ?? 0, [lab.opened.value]);
  const { row = start, phase = "correct", whatIf } = lab.view.value?.step ?? {};
  const lastRow = run.time.values.length - 1;
  return { row: Math.min(row, lastRow), lastRow, phase, whatIf };
}

/** What was dragged belongs to its row, and is left behind with it. */
export function moveTo(lab: Lab, from: Place, wanted: number, phase = from.phase): void {
  const row = Math.max(0, Math.min(wanted, from.lastRow));
  lab.setView({ step: { row, phase, ...(row === from.row && from.whatIf && { whatIf: from.whatIf }) } });
}

/** An edit, so that a drag can be undone. */
export function setWhatIf(lab: Lab, { row, phase }: Place, whatIf?: WhatIf): void {
  const scenario = lab.scenario.peek();
  const step = { row, phase, ...(whatIf && { whatIf }) };
  lab.edit({ ...scenario, view: { ...scenario.view, step } }, whatIf && `what if ${row}`);
}

const readers = new WeakMap<Estimate, StepReader>();

function orRefusal<Result>(work: () => Result): Result | FilterlabError {
  try {
    return work();
  } catch (error) {
    if (error instanceof FilterlabError) return error;
    throw error;
  }
}

/** The numbers of a row. Far into a long record they take a while, and the page stays responsive. */
export function useStepNumbers(
  { estimate, data }: Run,
  model: StateSpaceModel,
  { row, whatIf }: Place,
): StepNumbers | FilterlabError | undefined {
  const reader = readers.get(estimate) ?? new StepReader(model, data);
  readers.set(estimate, reader);
  const [attempt, setAttempt] = useState(0);
  const outcome = useMemo(
    () =>
      orRefusal(() => {
        const step = reader.read(row);
        return step && withWhatIf(step, whatIf);
      }),
    [reader, row, whatIf, attempt],
  );
  useEffect(() => {
    if (outcome) return;
    const timer = setTimeout(() => setAttempt(attempt + 1));
    return () => clearTimeout(timer);
  }, [outcome, attempt, reader, row]);
  return outcome;
}
