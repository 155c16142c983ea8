/** The traces and bands that carry a plot on past the last row. */
import type { Estimate } from "../../api/index.ts";
import { plotWords } from "../../locales/plots.ts";
import type { Band, Trace } from "../../plots/types.ts";
import { joined, placedAfter } from "../../scenario/rows.ts";
import { drawnState, fixedPart } from "./drawn.ts";
import { remembered } from "./remembered.ts";
import { bandOf } from "./series.ts";

export const FORECAST_STYLE = { label: plotWords.forecast, color: "estimate", mark: "dotted" } as const;

const carriedOn = remembered(joined);
const after = remembered((record, forecast) => placedAfter(record.length, forecast));

/** The forecast, from the record's last value on, so that the two lines meet. */
const leadingOn = remembered((record, forecast) =>
  placedAfter(record.length, forecast).fill(record.at(-1) ?? Number.NaN, record.length - 1, record.length),
);

export function stateForecast(estimate: Estimate, state: number): Float64Array | undefined {
  const [record, forecast] = [estimate, estimate.forecast].map((part) => part && drawnState(part, state));
  return record && forecast && leadingOn(record, forecast);
}

/** One band over the record and its forecast. */
export function stateBand(estimate: Estimate, state: number): Band {
  const whole = (trace: "x" | "variance"): Float64Array | undefined => {
    const [record, forecast] = [estimate[trace][state], estimate.forecast?.[trace][state]];
    return record && forecast ? carriedOn(record, forecast) : record;
  };
  return bandOf(whole("variance"), whole("x"));
}

/** The measurements to come in one channel, whose band includes the sensor's noise. */
export function measurementForecast(
  { innovation, forecast }: Estimate,
  channel: number,
): { traces: Trace[]; bands: Band[] } {
  const [record, y, variance] = [innovation[channel], forecast?.y[channel], forecast?.yVariance[channel]];
  if (!record || !y || !variance) return { traces: [], bands: [] };
  const [centre, spread] = [after(record, y), after(record, variance)];
  return {
    traces: [{ ...FORECAST_STYLE, values: fixedPart(centre, spread) ?? centre }],
    bands: [bandOf(spread, centre)],
  };
}
