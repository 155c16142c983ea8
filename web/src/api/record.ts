import { callEngine } from "./engine.ts";
import { toSeries } from "./series.ts";
import { toTimes, type UnitSeconds } from "./time.ts";
import type { AnyModel, Data, Series } from "./types.ts";

export function timeUnitOf(model: AnyModel): UnitSeconds {
  return () => callEngine((engine) => engine.secondsPerTimeUnit(model));
}

/** The fields of an object that are not among the `known`, if it has any. This is quicker than `...rest`. */
export function otherFields(fields: object | undefined, known: readonly string[]): object | undefined {
  if (fields === undefined || fields === null) return undefined;
  const names = Object.keys(fields).filter((name) => !known.includes(name));
  if (names.length === 0) return undefined;
  return Object.fromEntries(names.map((name) => [name, fields[name as keyof object]]));
}

/** The names of the fields that hold something, for the warning that they were not used. */
export function namesOf(unused: object | undefined): string | undefined {
  if (!unused) return undefined;
  const given = Object.entries(unused).filter(([, value]) => value !== undefined && value !== null);
  return given.length > 0 ? given.map(([name]) => name).join(", ") : undefined;
}

const RECORD_FIELDS = ["y", "v", "u", "time", "sd"];

type Conditions = { u?: Series; sd?: Series; time?: Float64Array };

/** A record in the form that wasm copies in one go. */
export function toData(
  data: Data,
  model: AnyModel,
): Conditions & { y: Series; v?: Series; unknown?: string } {
  const given: Partial<Data> = data ?? {};
  const y = toSeries("y", given.y as Data["y"]);
  const v = given.v ? toSeries("v", given.v) : undefined;
  const { u, sd, time } = toConditions(given, model);
  return { y, v, u, sd, time, unknown: namesOf(otherFields(given, RECORD_FIELDS)) };
}

/** The series that a record and a simulation can both be given. */
export function toConditions({ u, time, sd }: Pick<Data, "u" | "time" | "sd">, model: AnyModel): Conditions {
  return {
    u: u ? toSeries("u", u) : undefined,
    sd: sd ? toSeries("sd", sd) : undefined,
    time: time === undefined || time === null ? undefined : toTimes(time, timeUnitOf(model)),
  };
}
