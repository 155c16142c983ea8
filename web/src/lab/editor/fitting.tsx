import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Fit, Model, ModelWithLikelihood } from "../../api/index.ts";
import { Notice } from "../../controls/index.ts";
import { canFit } from "../../kinds/index.ts";
import type { Words } from "../../locales/words.ts";
import { TaskStatus } from "../../panels/diagnostics/shared.tsx";
import { type Task, useTask } from "../../panels/diagnostics/task.ts";
import { adopt } from "../../panels/fit/adopt.ts";
import { dataFor } from "../../scenario/run.ts";
import { callInWorker } from "../../worker/pool.ts";
import type { Lab, LabProps } from "../types.ts";

export interface Fitting {
  task: Task<Fit<ModelWithLikelihood>>;
  /** The last fit, for as long as its model is the filter's. */
  fit?: Fit<ModelWithLikelihood>;
  start(): void;
}

/** Fits the usual numbers of the filter's model in a worker, and adopts them. */
export function useFitting(lab: Lab): Fitting {
  const task = useTask<Fit<ModelWithLikelihood>>();
  const { model, source, edits } = lab.scenario.value;
  // A fit that ended after an edit would overwrite that edit.
  useEffect(task.cancel, [model, source, edits, lab.recording.value]);
  useEffect(() => task.result && adopt(lab, task.result.model as Model), [task.result]);
  function start(): void {
    const run = lab.run.peek();
    if (run && canFit(model))
      task.start((options) => callInWorker("fit", [model, dataFor(model, run.data), {}], options));
  }
  return { task, start, fit: task.result?.model === model ? task.result : undefined };
}

export function FitButton({
  lab,
  label,
  fitting,
}: LabProps & { label: Words; fitting: Fitting }): JSX.Element {
  return (
    <div class="stack" aria-busy={fitting.task.busy}>
      <div class="row">
        <button type="button" class="primary" onClick={fitting.start}>
          {lab.t(label)}
        </button>
      </div>
      <TaskStatus lab={lab} task={fitting.task} />
      {fitting.fit?.warningDetails.map(({ code, text }) => (
        <Notice key={code} tone="warn">
          {lab.t(text)}
        </Notice>
      ))}
    </div>
  );
}
