import type { Words } from "../locales/words.ts";
import { callEngine } from "./engine.ts";
import { toData } from "./record.ts";
import { isList } from "./series.ts";
import type { StructuralModel } from "./structural-types.ts";
import { toTimes, unitNear } from "./time.ts";
import type { Data, Progress, Times, TimeUnit, Warned } from "./types.ts";

export interface IdentifyOptions extends Progress {
  /** A period to try, in rows, or in the unit of time where the rows lie on no grid. 1 means no season. */
  period?: number;
  /** The name of each channel of `y`. They show a latitude and a longitude, and appear in the explanation. */
  names?: readonly string[];
  /** The unit of times that are numbers, which makes days, weeks and years known. Dates need none. */
  timeUnit?: TimeUnit;
}

/** A structure that was tried. */
export interface Contender {
  name: Words;
  /** How far it is behind the chosen one, in log-likelihood after a charge for its parameters. Under 2 is a tie. */
  behind: number;
  /** Its share of the forecast. */
  weight: number;
  /** The whole model, with this structure alone for the finding's channels. */
  model: StructuralModel;
}

/** What was found for one channel, or for a track. */
export interface Finding {
  /** The channels of `y` that it is about. Those of a track are the latitude and then the longitude. */
  channels: number[];
  /** What was chosen. */
  summary: Words;
  /** Why, a point an entry. */
  reasons: Words[];
  /** The periods of its seasons, as the model counts them. */
  periods: number[];
  /** The rows with an outlier, among those that the search looked at. */
  outliers: number[];
  /** The chosen structure, and then the runners-up. */
  candidates: Contender[];
}

export interface Identification extends Warned {
  /** It smooths the whole record, and goes straight into `estimate` with the same data. */
  model: StructuralModel;
  /** The summaries of all findings. */
  summary: Words;
  findings: Finding[];
}

/** Finds the structure that explains each channel best, with its seasons, its outliers and its noise. */
export function identify(data: Data, options?: IdentifyOptions): Identification {
  const { onProgress, ...rest } = options ?? {};
  const timeUnit = rest.timeUnit ?? unitForDates(data?.time);
  const clock: StructuralModel = { kind: "structural", level: {}, noise: { sd: 0 }, timeUnit };
  return callEngine((engine) => engine.identify(toData(data, clock), { ...rest, timeUnit }, onProgress));
}

function unitForDates(time: Times | undefined): TimeUnit | undefined {
  if (!isList(time) || time.length === 0 || typeof time[0] === "number") return undefined;
  const [first = 0, last = 0] = toTimes([time[0], time[time.length - 1]] as Times, () => 1);
  return unitNear((last - first) / Math.max(time.length - 1, 1));
}
