import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Consistency, Whiteness } from "../../api/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { fill, type Label } from "../../locales/words.ts";
import { TimePlot } from "../../plots/index.ts";
import { percent } from "./shared.tsx";

export const PLOT_HEIGHT = 190;

interface ConsistencyProps extends LabProps {
  title: Label;
  name: Label;
  test: Pick<Consistency, "values" | "lower" | "upper" | "inside">;
  /** Left out, the run's time axis. */
  x?: Float64Array;
  xLabel?: Label;
  logY?: boolean;
}

export function ConsistencyPlot({ lab, title, name, test, x, xLabel, logY }: ConsistencyProps): JSX.Element {
  const label = fill(words.boundsHold, { share: percent(test.inside) });
  return (
    <TimePlot
      lab={lab}
      title={title}
      x={x}
      xLabel={xLabel}
      yLabel={words.perDegree}
      logY={logY}
      height={PLOT_HEIGHT}
      traces={[{ label: name, values: test.values, color: "estimate", mark: "points" }]}
      bands={[{ label, lower: test.lower, upper: test.upper, color: "good" }]}
      levels={[{ value: 1 }]}
    />
  );
}

interface AutocorrelationProps extends LabProps {
  whiteness: Whiteness;
  sensor: number;
  name: Label;
}

export function AutocorrelationPlot({ lab, whiteness, sensor, name }: AutocorrelationProps): JSX.Element {
  const { values, upper, lower, lags } = useMemo(() => {
    const upper = whiteness.bound[sensor] ?? new Float64Array();
    const values = whiteness.autocorrelation[sensor] ?? new Float64Array();
    return { values, upper, lower: upper.map((bound) => -bound), lags: upper.map((_, index) => index + 1) };
  }, [whiteness, sensor]);
  return (
    <TimePlot
      lab={lab}
      title={words.autocorrelation}
      x={lags}
      xLabel={words.rowsApart}
      yLabel={words.correlation}
      height={PLOT_HEIGHT}
      traces={[{ label: name, values, color: "estimate", mark: "stems" }]}
      bands={[{ label: words.chance, lower, upper, color: "good" }]}
      levels={[{ value: 0 }]}
    />
  );
}
