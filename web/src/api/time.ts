import { FilterlabError } from "./error.ts";
import { checkAttached, isList, toSeries } from "./series.ts";
import type { Channel, Reach, Times, TimeUnit } from "./types.ts";

/** Gives the length in seconds of the model's unit of time. It is asked only when a date turns up. */
export type UnitSeconds = () => number;

/** A date as ISO 8601 writes it. The group is a time of day with no zone. */
const ISO_DATE = /^\d{4}-\d\d(?:-\d\d)?(?:([T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)|[T ].+)?$/;

/** A number as it is, and a date in the model's unit. Anything else is NaN, which the crate reports. */
export function toTime(time: unknown, unit: UnitSeconds): number {
  if (typeof time === "number") return time;
  if (time instanceof Date) return time.getTime() / 1000 / unit();
  const found = typeof time === "string" ? ISO_DATE.exec(time) : null;
  // With no zone, UTC keeps the intervals the same on every computer.
  return found ? Date.parse(found[0].replace(" ", "T") + (found[1] ? "Z" : "")) / 1000 / unit() : Number.NaN;
}

export function toTimes(times: Times, unit: UnitSeconds, path = "time"): Float64Array {
  if (isList(times)) checkAttached(path, times);
  if (times instanceof Float64Array) return times;
  let seconds: number | undefined;
  const once: UnitSeconds = () => {
    seconds ??= unit();
    return seconds;
  };
  return Float64Array.from(isList(times) ? times : [undefined], (time: unknown) => toTime(time, once));
}

/** A request for a forecast, in the form that wasm reads. */
export function toHorizon(reach: Reach, inputs: readonly Channel[] | undefined, unit: UnitSeconds): object {
  if (typeof reach !== "number" && !isList(reach)) {
    throw new FilterlabError("forecast", "shape", {
      en: "forecast must be a number of steps, or a list of times.",
      zh: "forecast 必须是步数，或时间的列表。",
    });
  }
  return {
    reach: typeof reach === "number" ? reach : toTimes(reach, unit, "forecast"),
    inputs: inputs && toSeries("forecastInputs", inputs),
  };
}

/** A unit near an interval of so many seconds, so that a model's numbers are easy to read. */
export function unitNear(interval: number): TimeUnit {
  const units = [
    ["day", 86_400],
    ["hour", 3600],
    ["minute", 60],
  ] as const;
  return units.find(([, seconds]) => interval >= 0.9 * seconds)?.[0] ?? "second";
}
