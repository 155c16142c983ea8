import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { MatrixSeries } from "../../api/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { fill } from "../../locales/words.ts";
import { TimePlot } from "../../plots/index.ts";
import { quantity } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import { dataFor } from "../../scenario/run.ts";
import { callInWorker } from "../../worker/pool.ts";
import { spansDecades, TaskStatus, varianceLabel } from "./shared.tsx";
import { useTask } from "./task.ts";
import { PLOT_HEIGHT } from "./test-plots.tsx";

interface Props extends LabProps {
  run: Run;
  state: number;
}

export function VariancePlot({ lab, run, state }: Props): JSX.Element {
  const values = run.estimate.variance[state] ?? [];
  return (
    <TimePlot
      lab={lab}
      title={words.varianceOverTime}
      yLabel={varianceLabel(run.scenario, state)}
      height={PLOT_HEIGHT}
      logY={spansDecades(values)}
      traces={[{ label: quantity(run.scenario, "x", state).name, values, color: "estimate" }]}
    />
  );
}

/** How far each sensor's innovation moves one state. */
export function GainPlot({ lab, run, state, sensor }: Props & { sensor: number }): JSX.Element {
  const task = useTask<MatrixSeries | undefined>();
  useEffect(() => {
    const { model } = run.scenario;
    // The gain is the filter's at any lag, so the smoother's work is spared.
    const args = [{ ...model, lag: undefined }, dataFor(model, run.data)] as const;
    task.start(async (options) => (await callInWorker("estimate", [...args, { gain: true }], options)).gain);
  }, [run.estimate]);

  const values = task.result?.[state]?.[sensor];
  const label = fill(words.gainFrom, {
    sensor: quantity(run.scenario, "y", sensor).name,
    state: quantity(run.scenario, "x", state).name,
  });
  return (
    <div class="stack" aria-busy={task.busy}>
      <TaskStatus lab={lab} task={task} />
      {values?.length === run.time.values.length && (
        <TimePlot
          lab={lab}
          title={words.gainOverTime}
          yLabel={words.gain}
          height={PLOT_HEIGHT}
          traces={[{ label, values, color: "estimate" }]}
        />
      )}
    </div>
  );
}
