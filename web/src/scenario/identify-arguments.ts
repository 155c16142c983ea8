import type { Data, IdentifyOptions, Model } from "../api/index.ts";
import { unitNear } from "../api/time.ts";
import type { Recording, TimeAxis } from "../data/recording.ts";
import { TIME_UNITS } from "../kinds/common/time-units.ts";
import { timesFor } from "./times.ts";

const COUNTS_ROWS: Model = { kind: "structural" };

/** The times, made exactly even if the calendar counts them so, as it does rounded decimal years. */
function evened(axis: TimeAxis): Float64Array {
  const { values } = axis;
  const counts = timesFor(COUNTS_ROWS, axis);
  const step = (counts[1] ?? 0) - (counts[0] ?? 0);
  if (counts === values || counts.some((count, row) => count !== (counts[0] ?? 0) + row * step))
    return values;
  const [first = 0, last = 0] = [values[0], values.at(-1)];
  return values.map((_, row) => first + ((last - first) * row) / (values.length - 1));
}

/** What `identify` takes for the columns of a file. `timesFor` then gives the times for the model that it finds. */
export function identifyArguments(
  { y, input, sd, time }: Recording,
  names: readonly string[],
): [Data, IdentifyOptions] {
  const options = { names: names.map((name, channel) => name || `y${channel + 1}`) };
  if (!time) return [{ y, u: input, sd }, options];
  const [values, seconds] = [evened(time), time.dates ? 1 : time.secondsPerUnit];
  if (seconds === undefined) return [{ y, u: input, sd, time: values }, options];
  const span = (values.at(-1) ?? 0) - (values[0] ?? 0);
  const timeUnit = unitNear((seconds * span) / Math.max(values.length - 1, 1));
  const ratio = TIME_UNITS[timeUnit].seconds / seconds;
  return [
    { y, u: input, sd, time: values.map((value) => value / ratio) },
    { ...options, timeUnit },
  ];
}
