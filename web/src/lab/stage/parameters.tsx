import type { JSX } from "preact";
import type { Series } from "../../api/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { plotWords } from "../../locales/plots.ts";
import { fill } from "../../locales/words.ts";
import { TimePlot, type Trace } from "../../plots/index.ts";
import { subscript } from "../../scenario/labels.ts";
import type { RunProps } from "./index.tsx";
import { bandOf } from "./series.ts";

/** More learned values than this in one plot could not be told apart. */
const MOST = 6;

interface Learned {
  name: string;
  values: Float64Array;
  truth?: Float64Array;
}

function learned(
  series: Series | undefined,
  truth: Series | undefined,
  name: (index: number) => string,
): Learned[] {
  // A world of another order has other coefficients, which would only mislead.
  const known = truth?.length === series?.length ? truth : undefined;
  return (series ?? []).map((values, index) => ({ name: name(index), values, truth: known?.[index] }));
}

function tracesOf(all: Learned[]): Trace[] {
  return all.slice(0, MOST).flatMap(({ name, values, truth }, color): Trace[] => {
    const own: Trace = { label: name, values, color, tag: name };
    return truth
      ? [own, { label: fill(plotWords.trueValue, { name }), values: truth, color, mark: "dashed" }]
      : [own];
  });
}

/** The coefficients, noise variances and other parameters that a learner has found, against the true ones. */
export default function ParameterPlots({
  lab,
  run: { scenario, estimate, simulation },
}: RunProps): JSX.Element {
  const truth = simulation?.traces;
  const first = kindOf(scenario.model).learning?.firstCoefficient ?? 1;
  const theta = learned(estimate.theta, truth?.theta, (index) => `a${subscript(index + first)}`);
  const named = (trace: "processVariance" | "sensorVariance" | "mean", symbol: string): Learned[] =>
    learned(
      estimate[trace],
      truth?.[trace],
      (index) => symbol + (estimate[trace]?.length === 1 ? "" : subscript(index + 1)),
    );
  const variances = [...named("processVariance", "Q"), ...named("sensorVariance", "R")];
  const sensors = estimate.innovation.length;
  const entryOfD = (index: number): string => {
    const [power, row, column] = [index / sensors ** 2, (index / sensors) % sensors, index % sensors].map(
      (place) => Math.floor(place) + 1,
    ) as [number, number, number];
    return `D${subscript(power)}${sensors === 1 ? "" : `(${row},${column})`}`;
  };
  const others = [
    { title: plotWords.means, all: named("mean", "μ") },
    { title: plotWords.innovationModel, all: learned(estimate.D, undefined, entryOfD) },
  ].filter(({ all }) => all.length > 0);
  const bands = theta.slice(0, MOST).flatMap(({ values }, color) => {
    const spread = estimate.thetaVariance?.[color];
    return spread ? [{ ...bandOf(spread, values), label: "", color }] : [];
  });
  return (
    <div class="columns learned">
      <TimePlot lab={lab} name="parameters" title={plotWords.theta} traces={tracesOf(theta)} bands={bands} />
      {variances.length > 0 && (
        <TimePlot
          lab={lab}
          name="parameters"
          title={plotWords.variances}
          traces={tracesOf(variances)}
          // A variance that has gone negative is the evidence of a failure, and a log axis would hide it.
          logY={!variances.some(({ values }) => values.some((value) => value < 0))}
        />
      )}
      {others.map(({ title, all }) => (
        <TimePlot key={title.en} lab={lab} name="parameters" title={title} traces={tracesOf(all)} />
      ))}
    </div>
  );
}
