import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { partsOf, type StructuralModel } from "../../api/index.ts";
import { Notice } from "../../controls/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { partWords as words } from "../../locales/parts.ts";
import { plotWords } from "../../locales/plots.ts";
import { TimePlot, type TimePlotProps } from "../../plots/time-plot.tsx";
import type { Trace } from "../../plots/types.ts";
import { periodOf } from "../../scenario/fields.ts";
import { type Quantity, quantity, withUnit } from "../../scenario/labels.ts";
import { prefixFor } from "../../scenario/part-numbers.ts";
import { getAt } from "../../scenario/paths.ts";
import type { Run } from "../../scenario/run.ts";
import { inMetres, trackChannels } from "../../scenario/with-parts.ts";
import { fixedPart, onTurnOf } from "./drawn.ts";
import { measurementForecast } from "./forecast.ts";
import { Chooser, type RunProps } from "./index.tsx";
import {
  bandOf,
  comparisonStyle,
  measurementTrace,
  movedTraces,
  NOTHING,
  outlierTraces,
  shownChannels,
} from "./series.ts";

const FULL_TURN = 360;
/** A sensor whose noise is less than this share of the innovations' deviation counts as perfect. */
const LEAST_NOISE = 0.1;

function signalPlot({ lab, run }: RunProps, model: StructuralModel, channel: number): TimePlotProps {
  const { scenario, data, estimate, compared } = run;
  const [signal, variance] = [estimate.signal?.[channel], estimate.signalVariance?.[channel]];
  const values = fixedPart(signal, variance) ?? NOTHING;
  const turn = channel === trackChannels(model)[0] ? FULL_TURN : periodOf(model, channel);
  const readings = onTurnOf(values, data.y[channel] ?? NOTHING, turn);
  const forecast = measurementForecast(estimate, channel);
  const others = compared.flatMap(({ label, estimate: other }, index): Trace[] => {
    const own = fixedPart(other.signal?.[channel], other.signalVariance?.[channel]);
    return own ? [{ label, values: own, ...comparisonStyle(index) }] : [];
  });
  const count = data.y.length;
  return {
    lab,
    name: "estimate",
    title: withUnit(quantity(scenario, "y", channel)),
    heading:
      count > 1 ? (
        <Chooser
          lab={lab}
          run={run}
          group="y"
          label={words.signal}
          count={count}
          value={channel}
          onChange={(index) => lab.setView({ channel: index })}
        />
      ) : undefined,
    traces: [
      measurementTrace(lab, run, channel, readings),
      ...(turn ? [] : movedTraces(run, channel)),
      ...outlierTraces(run, channel, readings),
      ...others,
      { label: plotWords.estimate, values, color: "estimate" },
      ...forecast.traces,
    ],
    bands: [
      bandOf(variance, signal),
      ...forecast.bands.map((band) => ({ ...band, label: words.forecastBand })),
    ],
  };
}

interface Strip extends Quantity {
  values?: Float64Array;
  variance?: Float64Array;
  /** It jumps at the end of a turn, where a line would cross the plot. */
  isAngle?: true;
}

function trackStrips({ estimate }: Run, model: StructuralModel): Strip[] {
  const { speed, speedVariance, heading, headingVariance } = estimate;
  if (!speed || !heading) return [];
  const unit = model.timeUnit ? "m/s" : kindOf(model).takesTime(model) ? words.perUnit : words.perRow;
  return [
    { name: words.speed, unit, values: speed[0], variance: speedVariance?.[0] },
    { name: words.heading, unit: "°", values: heading[0], variance: headingVariance?.[0], isAngle: true },
  ];
}

/** Whether the model leaves the sensor next to no noise. Stated accuracies are the sensor's own word on that. */
function trustsSensor({ data, estimate }: Run, model: StructuralModel, channel: number): boolean {
  const noise = Number(getAt(model, `${prefixFor(model, channel)}noise.sd`));
  const variance = estimate.innovationVariance[channel]?.findLast(Number.isFinite) ?? 0;
  return !data.sd && noise <= LEAST_NOISE * Math.sqrt(variance);
}

/** One channel's signal in the data's own units, and under it the parts that add up to it. */
export default function Decomposition({ lab, run }: RunProps): JSX.Element {
  const model = run.scenario.model as StructuralModel;
  const { parts } = useMemo(() => partsOf(model), [model]);
  const { channel } = shownChannels(lab.view.value, run);
  const hidden = lab.hidden.value;
  const { estimate } = run;
  const metres = inMetres(model, channel);
  const isLog = getAt(model, `${prefixFor(model, channel)}log`);
  const unit = isLog ? words.onLogScale : (metres ?? quantity(run.scenario, "y", channel)).unit;
  const own = parts.flatMap(({ label, channel: owner }, index): Strip[] =>
    owner === channel
      ? [{ name: label, unit, values: estimate.parts?.[index], variance: estimate.partsVariance?.[index] }]
      : [],
  );
  // A single part is the signal over again.
  const strips = [...(own.length > 1 ? own : []), ...(metres ? trackStrips(run, model) : [])];
  return (
    <>
      {!hidden.has("estimate") && (
        <div class={lab.view.value?.plane ? undefined : "lead"}>
          <TimePlot {...signalPlot({ lab, run }, model, channel)} />
        </div>
      )}
      {!run.simulation && trustsSensor(run, model, channel) && (
        <Notice tone="warn">{lab.t(words.noNoise)}</Notice>
      )}
      {!hidden.has("parts") &&
        strips.map((strip, index) => (
          <TimePlot
            key={index}
            lab={lab}
            name="parts"
            title={withUnit(strip)}
            traces={[
              {
                label: plotWords.estimate,
                values: fixedPart(strip.values, strip.variance) ?? NOTHING,
                color: "estimate",
                mark: strip.isAngle && "points",
              },
            ]}
            bands={[bandOf(strip.variance, strip.values)]}
            sharedX={index < strips.length - 1 || !hidden.has("innovations")}
          />
        ))}
    </>
  );
}
