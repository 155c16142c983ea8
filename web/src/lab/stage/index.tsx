import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Select } from "../../controls/index.ts";
import { Lazy, type Loader } from "../../controls/lazy.tsx";
import { hasParts, isStateSpace } from "../../kinds/index.ts";
import { labWords } from "../../locales/lab.ts";
import { plotWords } from "../../locales/plots.ts";
import { fill, type Words } from "../../locales/words.ts";
import { TimePlot, type TimePlotProps } from "../../plots/time-plot.tsx";
import type { Trace } from "../../plots/types.ts";
import { quantity, withUnit } from "../../scenario/labels.ts";
import { getAt } from "../../scenario/paths.ts";
import type { Run } from "../../scenario/run.ts";
import { Panels } from "../panels.tsx";
import type { LabProps } from "../types.ts";
import { useBehind } from "./behind.ts";
import { drawnInnovations, drawnState, drawnTruth } from "./drawn.ts";
import { FORECAST_STYLE, measurementForecast, stateBand, stateForecast } from "./forecast.ts";
import { Playback } from "./playback.tsx";
import {
  bandOf,
  comparisonStyle,
  difference,
  measurementTrace,
  movedTraces,
  NOTHING,
  outlierTraces,
  shownChannels,
  truthTrace,
  withoutOutliers,
} from "./series.ts";
import { Status } from "./status.tsx";

export interface RunProps extends LabProps {
  run: Run;
}

export interface SteppingProps extends RunProps {
  /** The main plot, unless it is hidden. */
  plot?: TimePlotProps;
}

const SENSOR_MARKS = ["points", "crosses", "rings"] as const;

const loadPlane: Loader<RunProps> = () => import("./plane.tsx");
const loadStepping: Loader<SteppingProps> = () => import("../../picture/index.tsx");
const loadPointer: Loader<RunProps> = () => import("../../pointer/index.tsx");
const loadDecomposition: Loader<RunProps> = () => import("./decomposition.tsx");
const loadInput: Loader<RunProps> = () => import("./input.tsx");
const loadParameters: Loader<RunProps> = () => import("./parameters.tsx");
const loadProbabilities: Loader<RunProps> = () => import("./probabilities.tsx");

interface ChooserProps extends RunProps {
  group: "x" | "y" | "input";
  label: Words;
  count: number;
  value: number;
  /** Shown before the list. */
  prefix?: Words;
  /** Must do the same at every render. */
  onChange: (index: number) => void;
}

/** A plot's heading that picks one of many states, channels or inputs. */
export function Chooser({
  lab,
  run,
  group,
  label,
  count,
  value,
  prefix,
  onChange,
}: ChooserProps): JSX.Element {
  const { scenario } = run;
  // Setting a list's value is slow, so it stays as it is while only the numbers change.
  return useMemo(() => {
    const options = Array.from({ length: count }, (_, index) => ({
      value: index,
      label: lab.t(withUnit(quantity(scenario, group, index))),
    }));
    return (
      <div class="chooser">
        {prefix && <span>{lab.t(prefix)}</span>}
        <Select bare label={lab.t(label)} value={value} options={options} onChange={onChange} />
      </div>
    );
  }, [
    scenario.labels,
    scenario.source,
    scenario.model.kind,
    getAt(scenario.model, "states"),
    group,
    label,
    prefix,
    count,
    value,
    lab.language.value,
  ]);
}

function estimatePlot({ lab, run }: RunProps, state: number, sensors: number[]): TimePlotProps {
  const { scenario, estimate, compared } = run;
  const truth = drawnTruth(run, state);
  const forecast = stateForecast(estimate, state);
  const count = estimate.x.length;
  const measured = sensors.flatMap((channel, index): Trace[] => {
    const trace = { ...measurementTrace(lab, run, channel), mark: SENSOR_MARKS[index] };
    return [
      sensors.length > 1 ? { ...trace, label: quantity(scenario, "y", channel).name } : trace,
      ...movedTraces(run, channel),
      ...outlierTraces(run, channel),
    ];
  });
  const others = compared.flatMap(({ label, estimate: other }, index): Trace[] => {
    const values = drawnState(other, state);
    return values ? [{ label, values, ...comparisonStyle(index) }] : [];
  });
  const choose = (index: number): void => lab.setView({ state: index, channel: undefined });
  return {
    lab,
    name: "estimate",
    title: withUnit(quantity(scenario, "x", state)),
    heading:
      count > 1 ? (
        <Chooser
          lab={lab}
          run={run}
          group="x"
          label={plotWords.state}
          count={count}
          value={state}
          onChange={choose}
        />
      ) : undefined,
    traces: [
      ...measured,
      ...(truth ? [truthTrace(truth)] : []),
      ...others,
      { label: plotWords.estimate, values: drawnState(estimate, state) ?? NOTHING, color: "estimate" },
      ...(forecast ? [{ ...FORECAST_STYLE, values: forecast }] : []),
    ],
    bands: [stateBand(estimate, state)],
  };
}

function errorPlot({ lab, run }: RunProps, state: number, truth: Float64Array): TimePlotProps {
  const { scenario, estimate, compared } = run;
  const others = compared.flatMap(({ label, estimate: other }, index): Trace[] => {
    const values = drawnState(other, state);
    return values ? [{ label, values: difference(values, truth), ...comparisonStyle(index) }] : [];
  });
  const values = difference(drawnState(estimate, state) ?? NOTHING, truth);
  return {
    lab,
    name: "error",
    title: withUnit({ ...quantity(scenario, "x", state), name: plotWords.error }),
    traces: [...others, { label: plotWords.errorTrace, values, color: "estimate" }],
    bands: [bandOf(estimate.variance[state])],
    levels: [{ value: 0 }],
  };
}

/** Whether a model's innovations may be in metres or logarithms, and so not in the data's unit. */
function isRescaled(model: Run["scenario"]["model"]): boolean {
  return hasParts(model) && Boolean(model.track || model.log || model.channels?.some(({ log }) => log));
}

/** The title of a plot about one measured channel, with a chooser if there are several. */
function channelHeading(
  { lab, run }: RunProps,
  prefix: Words,
  channel: number,
): Pick<TimePlotProps, "title" | "heading"> {
  const { name, unit: own } = quantity(run.scenario, "y", channel);
  const unit = prefix === plotWords.innovations && isRescaled(run.scenario.model) ? undefined : own;
  const count = run.data.y.length;
  if (count === 1) return { title: withUnit({ name: prefix, unit }) };
  const choose = (index: number): void => lab.setView({ channel: index });
  return {
    title: withUnit({ name: fill(labWords.labelled, { label: prefix, text: name }), unit }),
    heading: (
      <Chooser
        lab={lab}
        run={run}
        group="y"
        label={prefix}
        prefix={prefix}
        count={count}
        value={channel}
        onChange={choose}
      />
    ),
  };
}

function measurementsPlot({ lab, run }: RunProps, channel: number): TimePlotProps {
  const { traces: forecast, bands } = measurementForecast(run.estimate, channel);
  const traces = [
    measurementTrace(lab, run, channel),
    ...movedTraces(run, channel),
    ...outlierTraces(run, channel),
    ...forecast,
  ];
  return {
    lab,
    name: "measurements",
    ...channelHeading({ lab, run }, plotWords.measurements, channel),
    traces,
    bands,
  };
}

function innovationsPlot({ lab, run }: RunProps, channel: number): TimePlotProps {
  const { innovationVariance } = run.estimate;
  const values = drawnInnovations(run.estimate, channel) ?? NOTHING;
  return {
    lab,
    name: "innovations",
    ...channelHeading({ lab, run }, plotWords.innovations, channel),
    traces: [
      {
        label: plotWords.innovationTrace,
        values,
        color: "measurement",
        mark: "points",
        onAxis: withoutOutliers(run, channel, values),
      },
    ],
    bands: [{ ...bandOf(innovationVariance[channel]), color: "measurement" }],
    levels: [{ value: 0 }],
  };
}

function Plots({ lab, run }: RunProps): JSX.Element {
  const view = lab.view.value;
  const hidden = lab.hidden.value;
  const { estimate } = run;
  const { state, sensors, channel } = shownChannels(lab.view.value, run);
  const inParts = view?.parts && hasParts(run.scenario.model);
  const truth = inParts ? undefined : drawnTruth(run, state);
  const props = { lab, run };

  const strips: TimePlotProps[] = [];
  if (sensors.length === 0 && !inParts && !hidden.has("measurements"))
    strips.push(measurementsPlot(props, channel));
  if (truth && !hidden.has("error")) strips.push(errorPlot(props, state, truth));
  if (!hidden.has("innovations")) strips.push(innovationsPlot(props, channel));
  const hasPlane = view?.plane?.every((index) => index < estimate.x.length) && !hidden.has("plane");
  const { isBehind, isStale } = useBehind(lab);

  const isStepping =
    (view?.picture && !hidden.has("picture")) ||
    (lab.isOpen("step") && !hidden.has("step") && isStateSpace(run.scenario.model));
  const plot = inParts || hidden.has("estimate") ? undefined : estimatePlot(props, state, sensors);
  // With the estimate hidden, the next plot takes its place.
  const main = plot ?? (isStepping || hasPlane || inParts ? undefined : strips.shift());

  // On a narrow screen, the lead plot is the one that stays in view.
  return (
    <div class={hasPlane ? "main-plots with-plane" : "main-plots"} aria-busy={isBehind} data-stale={isStale}>
      {isStepping && (
        <div class="stepping">
          <Lazy lab={lab} load={loadStepping} props={{ ...props, plot }} />
          <Panels lab={lab} place="within" />
        </div>
      )}
      {hasPlane && (
        <div class={isStepping ? "plane" : "plane lead"}>
          <Lazy lab={lab} load={loadPlane} props={props} />
        </div>
      )}
      <div class="time-plots">
        {main && !isStepping && (
          <div class={hasPlane ? undefined : "lead"}>
            <TimePlot key={main.name} {...main} />
          </div>
        )}
        {inParts && <Lazy lab={lab} load={loadDecomposition} props={props} />}
        {estimate.u && !hidden.has("input") && <Lazy lab={lab} load={loadInput} props={props} />}
        {estimate.theta && !hidden.has("parameters") && (
          <Lazy lab={lab} load={loadParameters} props={props} />
        )}
        {estimate.probability && !hidden.has("parameters") && (
          <Lazy lab={lab} load={loadProbabilities} props={props} />
        )}
        {strips.map((strip, index) => (
          <TimePlot key={strip.name} {...strip} sharedX={index < strips.length - 1} />
        ))}
      </div>
    </div>
  );
}

/** The plots of the last good run, with what is to be said about it. */
export function Stage({ lab }: LabProps): JSX.Element {
  const run = lab.run.value;
  const credit = run?.scenario.credit;
  const isLive = run?.scenario.view?.pointer;
  return (
    <>
      {run && isLive ? (
        <Lazy lab={lab} load={loadPointer} props={{ lab, run }} />
      ) : run ? (
        <Plots lab={lab} run={run} />
      ) : (
        <div class="no-plot muted">{!lab.refusal.value && lab.t(labWords.loading)}</div>
      )}
      <Status lab={lab} />
      {run && !isLive && !lab.hidden.value.has("playback") && (
        <Playback lab={lab} rows={run.time.values.length} times={run.plotTime.values} />
      )}
      {credit && <p class="credit muted small">{lab.t(credit)}</p>}
    </>
  );
}
