import type { Values } from "../../plots/types.ts";
import type { Run } from "../../scenario/run.ts";
import { drawnInnovations, drawnMeasurements, drawnState, drawnTruth } from "./drawn.ts";
import { stateBand, stateForecast } from "./forecast.ts";
import { bandOf, difference, movedTraces, NOTHING, outlierTraces, shownChannels } from "./series.ts";

/** What the main plots draw of a run. Prepared ahead, a long run takes the last one's place with no empty plot between. */
export function mainSeries(run: Run): (Values | number)[] {
  const { state, sensors, channel } = shownChannels(run.scenario.view, run);
  const { variance, innovationVariance } = run.estimate;
  const truth = drawnTruth(run, state);
  const estimates = [run, ...run.compared].map(({ estimate }) => drawnState(estimate, state) ?? NOTHING);
  const bands = [stateBand(run.estimate, state), bandOf(innovationVariance[channel])];
  if (truth) bands.push(bandOf(variance[state]));
  return [
    ...[...sensors, channel].flatMap((index) => [
      drawnMeasurements(run, index) ?? NOTHING,
      ...[...movedTraces(run, index), ...outlierTraces(run, index)].map(({ values }) => values),
    ]),
    ...estimates,
    stateForecast(run.estimate, state) ?? NOTHING,
    ...(truth ? [truth, ...estimates.map((values) => difference(values, truth))] : []),
    drawnInnovations(run.estimate, channel) ?? NOTHING,
    ...bands.flatMap(({ lower, upper }) => [lower, upper]),
  ];
}
