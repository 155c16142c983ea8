import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { FilterView } from "../api/equations.ts";
import { Notice, Progress, Select, Slider } from "../controls/index.ts";
import { hasFormulas, hasMembers } from "../kinds/index.ts";
import { MethodSwitch } from "../lab/sliders.tsx";
import { drawnTruth } from "../lab/stage/drawn.ts";
import { shownChannels } from "../lab/stage/series.ts";
import type { LabProps } from "../lab/types.ts";
import { labWords } from "../locales/lab.ts";
import { methodWords as words } from "../locales/methods.ts";
import { plotWords } from "../locales/plots.ts";
import { fill, type Label } from "../locales/words.ts";
import { useTask } from "../panels/diagnostics/task.ts";
import { XyPlot, type XyTrace } from "../plots/index.ts";
import { fieldsOfForm, periodOf } from "../scenario/fields.ts";
import { quantity, withUnit } from "../scenario/labels.ts";
import { dataFor, type Run } from "../scenario/run.ts";
import { callInWorker } from "../worker/pool.ts";
import {
  countPeaks,
  densityTraces,
  measuredLevel,
  mostBentOutput,
  mostSeenState,
  passageTraces,
  planeOf,
  weightTraces,
} from "./drawings.ts";
import css from "./inside.css?inline";

const HEIGHT = 230;
/** In continuous time, nothing has moved by row 0. */
const FIRST_ROW = 1;

interface Viewed {
  run: Run;
  row: number;
  view: FilterView;
}

function Drawings({ lab, run, row, view }: LabProps & Viewed): JSX.Element {
  const { scenario } = run;
  const { motion, sensor, before, predicted, corrected } = view;
  const count = corrected.mean.length;
  const { channel } = shownChannels(lab.view.value, run);
  // Chosen once for each sensor, or the axes would change from row to row.
  const [chosen] = useState(() => new Map<number, number>());
  const [, redraw] = useState<object>();
  if (!chosen.has(channel)) chosen.set(channel, mostSeenState(view, channel));
  const state = Math.min(chosen.get(channel) ?? 0, count - 1);
  const output = mostBentOutput(view, state);
  const wanted = lab.view.value?.plane;
  const plane = wanted?.every((index) => index < count) ? wanted : ([state, state === 0 ? 1 : 0] as const);

  const name = (group: "x" | "y", index: number): Label => withUnit(quantity(scenario, group, index));
  const options = (group: "x" | "y", length: number): { value: number; label: string }[] =>
    Array.from({ length }, (_, value) => ({ value, label: lab.t(name(group, value)) }));
  const truthOf = (index: number): number | undefined => drawnTruth(run, index)?.[row];
  const peaks = countPeaks(corrected.density[state] ?? []);
  const method = !sensor ? "mixture" : sensor.sigmaPoints ? "ukf" : sensor.line ? "ekf" : "particle";
  const common = { lab, height: HEIGHT, xLabel: name("x", state) };

  function together(): JSX.Element | undefined {
    if (count === 1) {
      const traces = weightTraces(view);
      return (
        corrected.particles && (
          <XyPlot {...common} title={words.cloud} yLabel={words.weight} traces={traces} />
        )
      );
    }
    const { traces, ellipses } = planeOf(view, plane);
    const [x, y] = plane.map(truthOf);
    const truth: XyTrace[] =
      x === undefined || y === undefined
        ? []
        : [{ label: plotWords.truth, x: [x], y: [y], color: "truth", mark: "crosses" }];
    return (
      <XyPlot
        {...common}
        title={corrected.particles ? words.cloud : words.plane}
        xLabel={name("x", plane[0])}
        yLabel={name("x", plane[1])}
        traces={[...traces, ...truth]}
        ellipses={ellipses}
      />
    );
  }

  return (
    <>
      <div class="row">
        {count > 1 && (
          <Select
            label={lab.t(words.state)}
            value={state}
            options={options("x", count)}
            onChange={(next) => {
              chosen.set(channel, next);
              redraw({});
            }}
          />
        )}
        {sensor && view.y.length > 1 && (
          <Select
            label={lab.t(words.sensor)}
            value={channel}
            options={options("y", view.y.length)}
            onChange={(next) => lab.setView({ channel: next })}
          />
        )}
      </div>
      <p class="muted">{lab.t(words[method])}</p>
      <div class="drawings">
        {motion && (
          <XyPlot
            {...common}
            title={words.motion}
            xLabel={fill(words.before, { name: name("x", state) })}
            yLabel={name("x", output)}
            traces={passageTraces(motion, before, state, output)}
          />
        )}
        {sensor && (
          <XyPlot
            {...common}
            title={words.measure}
            yLabel={name("y", channel)}
            traces={[
              ...passageTraces(sensor, predicted, state, channel),
              ...measuredLevel(view, state, channel, periodOf(scenario.model, channel)),
            ]}
          />
        )}
        <XyPlot
          {...common}
          title={words.belief}
          yLabel={words.density}
          traces={densityTraces(view, state, truthOf(state))}
        />
        {together()}
      </div>
      {peaks > 1 && <Notice>{lab.t(words.peaks, { count: peaks })}</Notice>}
    </>
  );
}

/** What the filter does in one row: the playhead's, or the one that the scenario names. */
export default function InsidePanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(css);
  const run = lab.run.value;
  const { model, view } = lab.scenario.value;
  const last = (run?.time.values.length ?? 1) - 1;
  const row = Math.min(lab.playhead.value ?? view?.step?.row ?? FIRST_ROW, last);
  const [method] = fieldsOfForm(model, "method");
  const task = useTask<Viewed>();

  useEffect(() => {
    const own = run?.scenario.model;
    if (!run || !own || !(hasFormulas(own) || hasMembers(own))) return;
    task.start(async ({ signal }) => {
      return {
        run,
        row,
        view: await callInWorker("viewFilter", [own, dataFor(own, run.data), row], { signal }),
      };
    });
  }, [run?.estimate, row]);

  function seek(next: number): void {
    lab.playhead.value = next;
    lab.setView({ step: { row: next } });
  }

  return (
    <div class="stack" aria-busy={task.busy}>
      <div class="inside-controls">
        {method && <MethodSwitch lab={lab} path="model" field={method} />}
        <Slider label={lab.t(words.row)} value={row} min={0} max={last} scale="integer" onInput={seek} />
      </div>
      {task.fraction !== undefined && <Progress lab={lab} fraction={task.fraction} onCancel={task.cancel} />}
      {task.failure && <Notice tone="bad">{lab.t(task.failure)}</Notice>}
      {task.cancelled ? (
        <Notice>{lab.t(labWords.cancelled)}</Notice>
      ) : (
        task.result && <Drawings key={task.result.run.scenario.preset} lab={lab} {...task.result} />
      )}
      {task.busy && !task.result && <p class="muted loading">{lab.t(labWords.working)}</p>}
    </div>
  );
}
