import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { readsOnly } from "../../kinds/common/sensors.ts";
import { plotWords } from "../../locales/plots.ts";
import { TimePlot, type Trace } from "../../plots/index.ts";
import { quantity, withUnit } from "../../scenario/labels.ts";
import { getAt } from "../../scenario/paths.ts";
import { isMatrix } from "../../scenario/sizes.ts";
import { Chooser, type RunProps } from "./index.tsx";
import { bandOf, NOTHING, truthTrace } from "./series.ts";

/** The input that a conditional filter believes was applied, beside the true one and the sensor's. */
export default function InputPlot({ lab, run }: RunProps): JSX.Element {
  const { scenario, data, simulation, estimate } = run;
  const count = estimate.u?.length ?? 0;
  const [wanted, choose] = useState(0);
  const index = Math.min(wanted, count - 1);
  const M = getAt(scenario.model, "M");
  const sensor = isMatrix(M) ? (data.v ?? data.u)?.[M.findIndex((row) => readsOnly(row, index))] : undefined;
  const truth = simulation?.traces.u?.[index];
  const values = estimate.u?.[index] ?? NOTHING;

  const traces: Trace[] = [];
  if (sensor)
    traces.push({ label: plotWords.inputReading, values: sensor, color: "measurement", mark: "points" });
  if (truth) traces.push(truthTrace(truth));
  traces.push({ label: plotWords.estimate, values, color: "estimate" });
  return (
    <TimePlot
      lab={lab}
      name="input"
      title={withUnit(quantity(scenario, "input", index))}
      heading={
        count > 1 ? (
          <Chooser
            lab={lab}
            run={run}
            group="input"
            prefix={plotWords.input}
            label={plotWords.input}
            count={count}
            value={index}
            onChange={choose}
          />
        ) : undefined
      }
      sharedX={!lab.hidden.value.has("estimate")}
      traces={traces}
      bands={[bandOf(estimate.uVariance?.[index], values)]}
    />
  );
}
