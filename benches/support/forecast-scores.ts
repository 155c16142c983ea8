import { estimate, identify } from "../../web/src/api/index.ts";
import { cpuMilliseconds } from "./timing.ts";

/** A forecast with its 95% band. */
interface Band {
  mean: number[];
  low: number[];
  high: number[];
}

/** One series as `competition.py` prints it. */
export interface Entry {
  past: number[];
  future: number[];
  period: number;
  peer: Band;
  milliseconds: number;
}

export interface Score {
  /** The mean absolute error, over that of repeating the last season within the past. */
  mase: number;
  coverage: number;
  milliseconds: number;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function scoreOf({ past, future, period }: Entry, band: Band, milliseconds: number): Score {
  const naive = mean(past.slice(period).map((value, t) => Math.abs(value - (past[t] as number))));
  const isInside = (value: number, t: number): boolean =>
    (band.low[t] as number) <= value && value <= (band.high[t] as number);
  return {
    mase: mean(future.map((value, t) => Math.abs(value - (band.mean[t] as number)))) / naive,
    coverage: mean(future.map((value, t) => Number(isInside(value, t)))),
    milliseconds,
  };
}

/** Finds a model, given the period as the peer is, and scores its forecast. */
export function ownScore(entry: Entry): Score {
  const [data, start] = [{ y: [entry.past] }, cpuMilliseconds()];
  const { model } = identify(data, { period: entry.period });
  const { y, yVariance } = estimate(model, data, { forecast: entry.future.length }).forecast;
  const milliseconds = cpuMilliseconds() - start;
  const edge = (deviations: number): number[] =>
    Array.from(y[0] ?? [], (value, t) => value + deviations * Math.sqrt(yVariance[0]?.[t] as number));
  return scoreOf(entry, { mean: edge(0), low: edge(-1.96), high: edge(1.96) }, milliseconds);
}
