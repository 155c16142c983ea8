import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { referenceErrors, rmsError } from "../../api/index.ts";
import { formatNumber, Scroll } from "../../controls/index.ts";
import { experimentWords } from "../../locales/experiments.ts";
import { plotWords } from "../../locales/plots.ts";
import type { Label } from "../../locales/words.ts";
import { Swatch } from "../../plots/figure.tsx";
import type { Style } from "../../plots/types.ts";
import { costOf, FRAME_COST } from "../../scenario/cost.ts";
import { quantity, withUnit } from "../../scenario/labels.ts";
import { getAt } from "../../scenario/paths.ts";
import type { Run } from "../../scenario/run.ts";
import { dataFor, worldOf } from "../../scenario/run.ts";
import { callInWorker } from "../../worker/pool.ts";
import { drawnInnovations, drawnState, drawnTruth } from "../stage/drawn.ts";
import type { RunProps } from "../stage/index.tsx";
import { comparisonStyle, shownChannels } from "../stage/series.ts";

/** Dear yardsticks wait until the slider has rested this long. */
const REST_MS = 200;
const MOST_ROWS_HERE = 500_000;

type References = ReturnType<typeof referenceErrors>;

function referenceCall({ scenario, simulation, data }: Run): Parameters<typeof referenceErrors> | undefined {
  if (!simulation || scenario.source.kind !== "simulation") return undefined;
  const world = worldOf(scenario);
  const lag = (getAt(scenario.model, "lag") ?? 0) as number | "all";
  return [
    world,
    { truth: simulation.truth, data: dataFor(world, data) },
    { lag, faults: scenario.source.faults },
  ];
}

/** The raw sensor's error and the optimum. Where they cannot be had, the table goes without them. */
function useReferences(run: Run): References | undefined {
  const call = useMemo(() => referenceCall(run), [run.data, getAt(run.scenario.model, "lag")]);
  const isCheap = costOf(run.scenario) <= FRAME_COST;
  const [later, setLater] = useState<{ call: typeof call; references?: References }>();
  useEffect(() => {
    if (!call || isCheap) return;
    const control = new AbortController();
    const finish = (references?: References): void => setLater({ call, references });
    const timer = setTimeout(
      () => callInWorker("referenceErrors", call, { signal: control.signal }).then(finish, () => {}),
      REST_MS,
    );
    return () => {
      clearTimeout(timer);
      control.abort();
    };
  }, [call, isCheap]);
  const now = useMemo(() => {
    try {
      return call && isCheap ? referenceErrors(...call) : undefined;
    } catch {
      return undefined;
    }
  }, [call, isCheap]);
  return now ?? (later?.call === call ? later?.references : undefined);
}

/** The RMS error of the estimate and of each comparison. Those of a long record come from a worker. */
function useScores(run: Run, state: number, channel: number): (number | undefined)[] {
  const { simulation, compared } = run;
  const rows = run.time.values.length;
  const calls = useMemo(() => {
    const truth = simulation ? drawnTruth(run, state) : new Float64Array(rows);
    return [run, ...compared].map(({ estimate }): Parameters<typeof rmsError> | undefined => {
      const values = simulation ? drawnState(estimate, state) : drawnInnovations(estimate, channel);
      return values && truth && [[values], [truth]];
    });
  }, [run.estimate, compared, state, channel]);
  const isLong = rows > MOST_ROWS_HERE;
  const [later, setLater] = useState<{ calls: typeof calls; scores: (number | undefined)[] }>();
  useEffect(() => {
    if (!isLong) return;
    const control = new AbortController();
    const scores = calls.map(async (call) => call && (await callInWorker("rmsError", call, control))[0]);
    Promise.all(scores).then(
      (found) => setLater({ calls, scores: found }),
      () => {},
    );
    return () => control.abort();
  }, [calls]);
  const now = useMemo(() => (isLong ? [] : calls.map((call) => call && rmsError(...call)[0])), [calls]);
  return later?.calls === calls ? later.scores : now;
}

interface Line {
  label: Label;
  style?: Style;
  rms?: number;
  actions?: JSX.Element;
}

interface ScoresProps extends RunProps {
  /** The buttons of the scenario's comparison at `index`. */
  actions: (index: number) => JSX.Element;
}

/** The RMS error of each estimator in the state shown. Real data have no truth, so there it is the innovations'. */
export function Scores({ lab, run, actions }: ScoresProps): JSX.Element {
  const { scenario, simulation, compared } = run;
  const { state, channel } = shownChannels(lab.view.value, run);
  const references = useReferences(run);
  const scores = useScores(run, state, channel);

  const sensor = references?.sensor[state];
  const lines: Line[] = [
    { label: plotWords.estimate, style: { color: "estimate" }, rms: scores[0] },
    ...(lab.scenario.value.compare ?? []).map(({ label, model }, index): Line => {
      const place = compared.findIndex(
        (entry, at) => entry.model === model && (entry.label === label || at === index),
      );
      return {
        label,
        actions: actions(index),
        ...(place >= 0 && { style: comparisonStyle(place), rms: scores[place + 1] }),
      };
    }),
  ];
  if (simulation) {
    lines.push(
      { label: experimentWords.sensor, style: { color: "measurement", mark: "points" }, rms: sensor },
      { label: experimentWords.optimum, rms: references?.optimum[state] },
    );
  }
  const subject = withUnit(simulation ? quantity(scenario, "x", state) : quantity(scenario, "y", channel));
  const heading = lab.t(simulation ? experimentWords.rmsError : experimentWords.rmsInnovation);
  return (
    <Scroll label={heading}>
      <table class="scores">
        <thead>
          <tr>
            <th scope="col">{lab.t(subject)}</th>
            <th scope="col" class="num">
              {heading}
            </th>
          </tr>
        </thead>
        <tbody>
          {lines.map(({ label, style, rms, actions: buttons }, index) => (
            <tr key={index}>
              <th scope="row">
                <div>
                  {style ? <Swatch lab={lab} entry={{ label, ...style }} /> : <span class="swatch" />}
                  <span class="score-name">{lab.t(label)}</span>
                  {buttons}
                </div>
              </th>
              <td class="num">{formatNumber(rms, 3)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scroll>
  );
}
