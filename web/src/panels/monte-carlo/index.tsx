import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Notice, NumberField } from "../../controls/index.ts";
import { CRATE_LIMITS } from "../../kinds/common/limits.ts";
import type { LabProps } from "../../lab/types.ts";
import { monteCarloWords as words } from "../../locales/monte-carlo.ts";
import { costOf } from "../../scenario/cost.ts";
import { TaskStatus } from "../diagnostics/shared.tsx";
import { useTask } from "../diagnostics/task.ts";
import { monteCarloInPool } from "./in-pool.ts";
import { Results, type Study } from "./results.tsx";

export default function MonteCarloPanel({ lab }: LabProps): JSX.Element | null {
  const task = useTask<Study>();
  const [chosenRuns, setRuns] = useState<number>();
  const run = lab.run.value;
  const { model, source } = run?.scenario ?? {};
  // Runs of a scenario that is gone are of no use.
  useEffect(task.cancel, [model, source]);
  if (!run || !model || source?.kind !== "simulation") return null;

  const runs = chosenRuns ?? (Number.isFinite(costOf(run.scenario)) ? 1000 : 50);
  const { steps, seed, world, faults } = source;
  // The times and accuracies of the run in view, where its world takes them.
  const { time, sd } = run.simulation?.data ?? {};
  const start = (): void =>
    task.start(async (options) => ({
      run,
      result: await monteCarloInPool(model, { runs, steps, seed, world, faults, time, sd }, options),
    }));
  const studied = task.result?.run.scenario;
  const isStale = studied && (studied.model !== model || studied.source !== source);
  return (
    <div class="stack" aria-busy={task.busy}>
      <p class="muted">{lab.t(words.introduction)}</p>
      <div class="row" style={{ alignItems: "end" }}>
        <NumberField
          label={lab.t(words.runs)}
          value={runs}
          min={1}
          max={CRATE_LIMITS.monteCarloRuns}
          integer
          onChange={setRuns}
        />
        <button type="button" class="primary" onClick={start}>
          {lab.t(words.start)}
        </button>
      </div>
      <TaskStatus lab={lab} task={task} />
      {isStale && !task.busy && <Notice>{lab.t(words.stale)}</Notice>}
      {task.result && <Results lab={lab} {...task.result} />}
    </div>
  );
}
