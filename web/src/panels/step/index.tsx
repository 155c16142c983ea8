import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { FilterlabError, type StateSpaceModel } from "../../api/index.ts";
import { Notice, NumberField, Select } from "../../controls/index.ts";
import { isStateSpace } from "../../kinds/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { stepWords as words } from "../../locales/step.ts";
import type { Words } from "../../locales/words.ts";
import { Equation } from "../../math/equation.tsx";
import { quantity } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import { equationsOf, LARGEST_WHOLE, type Line, PART_SHOWN } from "./equations.ts";
import { isFixed, type StepNumbers, StepReader } from "./numbers.ts";
import styles from "./step.css?inline";

/** The numbers of a row. Far into a long record they take a while, and the page stays responsive. */
function useStepNumbers(reader: StepReader, row: number): StepNumbers | FilterlabError | undefined {
  const [attempt, setAttempt] = useState(0);
  const outcome = useMemo(() => {
    try {
      return reader.read(row);
    } catch (error) {
      if (error instanceof FilterlabError) return error;
      throw error;
    }
  }, [reader, row, attempt]);
  useEffect(() => {
    if (outcome) return;
    const timer = setTimeout(() => setAttempt(attempt + 1));
    return () => clearTimeout(timer);
  }, [outcome, attempt]);
  return outcome;
}

function Stage({ lab, title, lines }: LabProps & { title: Words; lines: Line[] }): JSX.Element {
  return (
    <div class="step-stage">
      <h3>{lab.t(title)}</h3>
      {lines.map(({ caption, tex }) => (
        <div key={caption.en}>
          <p class="muted small">{lab.t(caption)}</p>
          <Equation tex={tex} block />
        </div>
      ))}
    </div>
  );
}

function Stepper({ lab, run, model }: LabProps & { run: Run; model: StateSpaceModel }): JSX.Element {
  const reader = useMemo(() => new StepReader(model, run.data), [run.estimate]);
  const last = run.time.values.length - 1;
  const row = Math.min(lab.playhead.value ?? 0, last);
  const step = useStepNumbers(reader, row);
  const states = run.estimate.x.length;
  const [chosen, choose] = useState<number>();
  const first = Math.max(0, Math.min(chosen ?? run.scenario.view?.state ?? 0, states - PART_SHOWN));
  const nameOf = (series: "x" | "y", index: number): string =>
    lab.t(quantity(run.scenario, series, index).name);
  const moveTo = (target: number): void => {
    lab.playhead.value = Math.max(0, Math.min(target, last));
  };

  const stages = (numbers: StepNumbers): JSX.Element => {
    const { predict, correct } = equationsOf(numbers, first);
    const [names, outliers] = [numbers.missing, numbers.rejected].map((channels) =>
      channels.map((channel) => nameOf("y", channel)).join("; "),
    );
    return (
      <>
        {names && <Notice tone="info">{lab.t(words.missing, { names })}</Notice>}
        {outliers && <Notice tone="info">{lab.t(words.rejected, { names: outliers })}</Notice>}
        {!isFixed(numbers.predicted) && <Notice tone="info">{lab.t(words.unfixed)}</Notice>}
        <Stage lab={lab} title={words.predict} lines={predict} />
        <Stage lab={lab} title={words.correct} lines={correct} />
      </>
    );
  };

  return (
    <div class="stack step-panel">
      <div class="row step-controls">
        <NumberField label={lab.t(words.row)} value={row} onChange={moveTo} min={0} max={last} integer />
        <button type="button" onClick={() => moveTo(row - 1)}>
          {lab.t(words.previous)}
        </button>
        <button type="button" onClick={() => moveTo(row + 1)}>
          {lab.t(words.next)}
        </button>
        {states > LARGEST_WHOLE && (
          <Select
            label={lab.t(words.firstState)}
            value={String(first)}
            options={Array.from({ length: states - PART_SHOWN + 1 }, (_, at) => ({
              value: String(at),
              label: nameOf("x", at),
            }))}
            onChange={(value) => choose(Number(value))}
          />
        )}
      </div>
      {states > LARGEST_WHOLE && (
        <p class="muted small">{lab.t(words.inPart, { shown: PART_SHOWN, count: states })}</p>
      )}
      {(model.lag ?? 0) !== 0 && <Notice tone="info">{lab.t(words.lagged)}</Notice>}
      {step === undefined && <p class="muted">{lab.t(words.working)}</p>}
      {step instanceof FilterlabError ? (
        <Notice tone="warn">{lab.t(words.failed, { reason: step.text })}</Notice>
      ) : (
        step && stages(step)
      )}
    </div>
  );
}

/** One predict and correct at the playhead's row, with that step's numbers in the equations. */
export default function StepPanel({ lab }: LabProps): JSX.Element | null {
  lab.addStyles(styles);
  const run = lab.run.value;
  if (!run) return null;
  const { model } = run.scenario;
  if (!isStateSpace(model)) return <Notice tone="info">{lab.t(words.noSuchStep)}</Notice>;
  return <Stepper lab={lab} run={run} model={model} />;
}
