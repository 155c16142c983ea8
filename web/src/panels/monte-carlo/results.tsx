import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { MonteCarlo } from "../../api/index.ts";
import { Notice } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { monteCarloWords as words } from "../../locales/monte-carlo.ts";
import { TimePlot } from "../../plots/index.ts";
import { timeQuantity, withUnit } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import { ChannelChoice, spansDecades, VerdictNotice, varianceLabel } from "../diagnostics/shared.tsx";
import { ErrorTable } from "../diagnostics/tables.tsx";
import { ConsistencyPlot, PLOT_HEIGHT } from "../diagnostics/test-plots.tsx";

/** A study, and the run whose scenario it repeated. */
export interface Study {
  result: MonteCarlo;
  run: Run;
}

export function Results({ lab, result, run: { scenario, time } }: LabProps & Study): JSX.Element {
  const { rms, claimed, coverage, nees } = result;
  const [chosen, setState] = useState<number>();
  const state = Math.min(chosen ?? scenario.view?.state ?? 0, rms.length - 1);
  const [actual = [], variance = []] = [result.meanSquaredError[state], result.variance[state]];
  const squaredBias = useMemo(() => result.bias[state]?.map((bias) => bias * bias) ?? [], [result, state]);
  const logY = spansDecades(actual, variance);
  // The study may be older than the present run, so it keeps a time axis of its own.
  const axis = { x: time.values, xLabel: withUnit(timeQuantity(scenario)) };
  return (
    <>
      <VerdictNotice lab={lab} verdict={result.verdict} />
      {result.warningDetails.map(({ code, text }) => (
        <Notice key={code} tone="warn">
          {lab.t(text)}
        </Notice>
      ))}
      <p class="muted small">{lab.t(words.done, { runs: result.runs, steps: time.values.length })}</p>
      <ErrorTable lab={lab} scenario={scenario} rms={rms} claimed={claimed} coverage={coverage} />
      <div class="row">
        <ChannelChoice
          lab={lab}
          scenario={scenario}
          group="x"
          count={rms.length}
          value={state}
          onChange={setState}
        />
      </div>
      <div class="columns">
        <TimePlot
          lab={lab}
          title={words.errorBesideVariance}
          {...axis}
          yLabel={varianceLabel(scenario, state)}
          height={PLOT_HEIGHT}
          logY={logY}
          traces={[
            { label: words.actual, values: actual, color: "truth" },
            { label: words.claimed, values: variance, color: "estimate", mark: "dashed" },
            // A bias near zero would stretch a logarithmic axis over many empty decades.
            ...(logY
              ? []
              : [{ label: words.squaredBias, values: squaredBias, color: "bad", mark: "dotted" } as const]),
          ]}
        />
        {nees && (
          <ConsistencyPlot
            lab={lab}
            title={words.nees}
            name="NEES"
            test={nees}
            logY={spansDecades(nees.values, nees.lower)}
            {...axis}
          />
        )}
      </div>
    </>
  );
}
