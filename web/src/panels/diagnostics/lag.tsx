import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { ErrorAgainstLag, Model } from "../../api/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { TimePlot } from "../../plots/index.ts";
import { costOf } from "../../scenario/cost.ts";
import { fieldsOfForm } from "../../scenario/fields.ts";
import { quantity, withUnit } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import { dataFor } from "../../scenario/run.ts";
import { callInWorker } from "../../worker/pool.ts";
import { TaskStatus, truthOf } from "./shared.tsx";
import { useTask } from "./task.ts";
import { PLOT_HEIGHT } from "./test-plots.tsx";

/** A sweep runs the estimator 16 times. Above this cost of one run, it waits to be asked for. */
const AUTOMATIC_COST = 3e7;

/** Evenly spaced lags, from a predictor's to a smoother's, that reach the model's own. */
function lagsAround(model: Model): number[] {
  const own = "lag" in model && typeof model.lag === "number" ? model.lag : 0;
  const step = Math.max(1, Math.ceil(own / 10), Math.ceil(-own / 5));
  const lags = Array.from({ length: 16 }, (_, index) => (index - 5) * step);
  const lowest = fieldsOfForm(model, "lag")[0]?.lowest ?? -Infinity;
  return lags.filter((lag) => lag >= lowest);
}

export function LagPlot({ lab, run, state }: LabProps & { run: Run; state: number }): JSX.Element {
  const task = useTask<{ sweep: ErrorAgainstLag; run: Run }>();
  const { scenario } = run;
  const isAutomatic = costOf(scenario, run.recording) <= AUTOMATIC_COST;

  function start(): void {
    const { model } = scenario;
    const wanted = { lags: lagsAround(model), truth: truthOf(run) };
    task.start(async (options) => ({
      run,
      sweep: await callInWorker("errorAgainstLag", [model, dataFor(model, run.data), wanted], options),
    }));
  }
  useEffect(() => (isAutomatic ? start() : task.cancel()), [run.estimate]);

  const isCurrent = task.result?.run.estimate === run.estimate;
  const sweep = isCurrent || isAutomatic ? task.result?.sweep : undefined;
  const [claimed, actual] = [sweep?.claimed[state], sweep?.rms?.[state]];
  return (
    <div class="stack" aria-busy={task.busy}>
      <TaskStatus lab={lab} task={task} />
      {!isAutomatic && !isCurrent && !task.busy && (
        <div>
          <button type="button" onClick={start}>
            {lab.t(words.plotLag)}
          </button>
        </div>
      )}
      {sweep && claimed && (
        <TimePlot
          lab={lab}
          title={words.errorAgainstLag}
          x={sweep.lags}
          xLabel={words.lagAxis}
          yLabel={withUnit({ name: words.rms, unit: quantity(scenario, "x", state).unit })}
          height={PLOT_HEIGHT}
          traces={[
            { label: words.claimedRms, values: claimed, color: "estimate" },
            ...(actual
              ? [{ label: words.actualRms, values: actual, color: "truth", mark: "rings" } as const]
              : []),
          ]}
        />
      )}
    </div>
  );
}
