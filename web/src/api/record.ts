import { callEngine } from "./engine.ts";
import { toSeries } from "./series.ts";
import { toTimes, type UnitSeconds } from "./time.ts";
import type { AnyModel, Data, Series } from "./types.ts";

export function timeUnitOf(model: AnyModel): UnitSeconds {
  return () => callEngine((engine) => engine.secondsPerTimeUnit(model));
}

/** The names of the fields that hold something, for the warning that they were not used. */
export function namesOf(unused: object): string | undefined {
  const given = Object.entries(unused).filter(([, value]) => value !== undefined && value !== null);
  return given.length > 0 ? given.map(([name]) => name).join(", ") : undefined;
}

type Conditions = { u?: Series; sd?: Series; time?: Float64Array };

/** A record in the form that wasm copies in one go. */
export function toData(
  data: Data,
  model: AnyModel,
): Conditions & { y: Series; v?: Series; unknown?: string } {
  const { y, v, u, time, sd, ...unused } = data ?? {};
  return {
    y: toSeries("y", y),
    v: v ? toSeries("v", v) : undefined,
    ...toConditions({ u, time, sd }, model),
    unknown: namesOf(unused),
  };
}

/** The series that a record and a simulation can both be given. */
export function toConditions({ u, time, sd }: Pick<Data, "u" | "time" | "sd">, model: AnyModel): Conditions {
  return {
    u: u ? toSeries("u", u) : undefined,
    sd: sd ? toSeries("sd", sd) : undefined,
    time: time === undefined || time === null ? undefined : toTimes(time, timeUnitOf(model)),
  };
}
