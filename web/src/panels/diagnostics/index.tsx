import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Diagnosis } from "../../api/index.ts";
import { kindOf } from "../../kinds/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { fill, type Label } from "../../locales/words.ts";
import { fieldsOfForm } from "../../scenario/fields.ts";
import { quantity } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import { dataFor } from "../../scenario/run.ts";
import { callInWorker } from "../../worker/pool.ts";
import { GainPlot, VariancePlot } from "./gain.tsx";
import { LagPlot } from "./lag.tsx";
import { ChannelChoice, TaskStatus, truthOf, VerdictNotice } from "./shared.tsx";
import { ErrorTable, SensorTable, TestTable } from "./tables.tsx";
import { useTask } from "./task.ts";
import { AutocorrelationPlot, ConsistencyPlot } from "./test-plots.tsx";

export default function DiagnosticsPanel({ lab }: LabProps): JSX.Element | null {
  const run = lab.run.value;
  return run ? <Diagnostics lab={lab} run={run} /> : null;
}

function Diagnostics({ lab, run }: LabProps & { run: Run }): JSX.Element {
  const { scenario, estimate } = run;
  const { model } = scenario;
  const task = useTask<{ diagnosis: Diagnosis; run: Run }>();
  const [chosenState, setState] = useState<number>();
  const [chosenSensor, setSensor] = useState(0);
  const state = Math.min(chosenState ?? scenario.view?.state ?? 0, estimate.x.length - 1);
  const sensor = Math.min(chosenSensor, run.data.y.length - 1);
  // A learner's first rows say little about what it goes on to learn.
  const learns = kindOf(model).learning !== null;
  const from = learns ? Math.floor(run.time.values.length / 2) : 0;

  function start(): void {
    const wanted = { truth: truthOf(run), from };
    task.start(async (options) => ({
      run,
      diagnosis: await callInWorker("diagnose", [model, dataFor(model, run.data), wanted], options),
    }));
  }
  useEffect(start, [estimate]);

  // While a slider moves, the last result stays in view until the next is ready.
  const isCurrent = task.result?.run.estimate === estimate;
  const fits = task.result && sameSizes(task.result.run, run) && (isCurrent || task.fraction === undefined);
  const diagnosis = fits && !task.cancelled ? task.result?.diagnosis : undefined;
  const { nees, rms, coverage } = diagnosis ?? {};
  const choice = { lab, scenario };
  return (
    <div class="stack" aria-busy={!isCurrent && !task.cancelled && task.failure === undefined}>
      <TaskStatus lab={lab} task={task} />
      {task.cancelled && (
        <div>
          <button type="button" onClick={start}>
            {lab.t(words.runTests)}
          </button>
        </div>
      )}
      {diagnosis && (
        <>
          <VerdictNotice lab={lab} verdict={diagnosis.verdict} />
          <div class="columns">
            <div class="stack">
              <TestTable {...choice} diagnosis={diagnosis} />
              <p class="muted small">
                {notesOn(diagnosis, learns)
                  .map((note) => lab.t(note))
                  .join(" ")}
              </p>
            </div>
            <div class="stack">
              {rms && coverage && (
                <ErrorTable {...choice} rms={rms} claimed={diagnosis.claimed} coverage={coverage} />
              )}
              <SensorTable {...choice} coverage={diagnosis.innovationCoverage} />
            </div>
          </div>
        </>
      )}
      <div class="row">
        <ChannelChoice {...choice} group="x" count={estimate.x.length} value={state} onChange={setState} />
        <ChannelChoice {...choice} group="y" count={run.data.y.length} value={sensor} onChange={setSensor} />
      </div>
      <div class="columns">
        {diagnosis && <ConsistencyPlot lab={lab} title={words.nis} name="NIS" test={diagnosis.nis} />}
        {nees && <ConsistencyPlot lab={lab} title={words.nees} name="NEES" test={nees} />}
        {diagnosis && (
          <AutocorrelationPlot
            lab={lab}
            whiteness={diagnosis.whiteness}
            sensor={sensor}
            name={quantity(scenario, "y", sensor).name}
          />
        )}
        <VariancePlot lab={lab} run={run} state={state} />
        {kindOf(model).options.gain && <GainPlot lab={lab} run={run} state={state} sensor={sensor} />}
        {fieldsOfForm(model, "lag").length > 0 && <LagPlot lab={lab} run={run} state={state} />}
      </div>
    </div>
  );
}

function notesOn({ checks, startRows, nees, innovationCoverage }: Diagnosis, learns: boolean): Label[] {
  const notes = [
    checks.length > 0 && words.chanceNote,
    checks.length > 0 && innovationCoverage.length > 1 && words.worstSensorNote,
    startRows === 1 && words.startRowNote,
    startRows > 1 && fill(words.startRowsNote, { rows: startRows }),
    learns && words.learnerNote,
    !nees && words.noTruth,
  ];
  return notes.filter((note) => note !== false);
}

function sameSizes(a: Run, b: Run): boolean {
  const sizes = (run: Run): string =>
    [run.time.values.length, run.estimate.x.length, run.data.y.length].join();
  return sizes(a) === sizes(b);
}
