import { callEngine } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import type { Channel, Series } from "./types.ts";

/** So many numbers are far within the crate's limits, and it need not be asked. */
const SURELY_SMALL = 100_000;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** `path` names the series in a refusal. */
export function toSeries(path: string, series: readonly Channel[]): Series {
  if (!Array.isArray(series) || series.findIndex((channel) => !isList(channel)) >= 0) {
    throw new FilterlabError(path, "shape", {
      en: `${path} must be a list of channels, each a list of numbers. One channel is written [[1.2, 3.4]].`,
      zh: `${path} 必须是通道的列表，每个通道是数字的列表。单个通道写作 [[1.2, 3.4]]。`,
    });
  }
  const rows = series.reduce((longest, channel) => Math.max(longest, channel.length), 0);
  checkSize(path, rows, rows * series.length);
  return series.map((channel, index) =>
    channel instanceof Float64Array && channel.length > 0
      ? channel
      : toNumbers(path, channel, `${path}[${index}]`),
  );
}

/** Refuses a series that is too large to copy. */
export function checkSize(path: string, rows: number, values: number): void {
  if (Math.max(rows, values) > SURELY_SMALL)
    callEngine((engine) => engine.checkSeriesSize(path, rows, values));
}

/** A typed array whose memory has gone to another thread looks empty, and throws when it is read. */
export function checkAttached(path: string, values: ArrayLike<unknown>, label: string = path): void {
  if (values.length > 0 || !ArrayBuffer.isView(values)) return;
  try {
    Float64Array.prototype.at.call(values, 0);
  } catch {
    throw new FilterlabError(path, "shape", {
      en: `${label} is detached: its buffer has been transferred, as to a worker, or has shrunk. Pass a copy made before that.`,
      zh: `${label} 已分离：其缓冲区已被转移（如转给 Worker）或已缩小。请传入事先复制的副本。`,
    });
  }
}

/** A gap becomes NaN. Text is refused: JavaScript would take "" for a zero. */
export function toNumbers(path: string, values: Channel, label: string = path): Float64Array {
  checkAttached(path, values, label);
  if (values instanceof Float64Array) return values;
  const numbers = new Float64Array(values.length);
  for (let index = 0; index < numbers.length; index++) {
    const value: unknown = values[index] ?? Number.NaN;
    if (typeof value !== "number") {
      throw new FilterlabError(path, "shape", {
        en: `${label}[${index}] must be a number, or null for a gap.`,
        zh: `${label}[${index}] 必须是数字，缺测时写 null。`,
      });
    }
    numbers[index] = value;
  }
  return numbers;
}
