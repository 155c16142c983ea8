import { callEngine } from "../../api/engine.ts";
import type { ContinuousModel, Data, Estimate, KalmanModel, TimeUnit } from "../../api/index.ts";
import type { Recording, TimeAxis } from "../../data/recording.ts";
import { findGrid } from "../../data/time-grid.ts";
import { TIME_UNITS } from "../../kinds/common/time-units.ts";

export type Starter = "level" | "trend";

/** More rows than this change the fitted variances little, and would keep the user waiting. */
export const FITTED_ROWS = 5000;
/** The units that a model of dated rows may count in, shortest first. */
const ROUND_UNITS: readonly TimeUnit[] = ["second", "minute", "hour", "day", "year"];

type StarterModel = KalmanModel | ContinuousModel;

export type Fitter = (model: StarterModel, data: Data, free: string[]) => Promise<StarterModel>;

export interface StartingModel {
  model: StarterModel;
  /** The channels with too few different values for a fit. */
  guessed: number[];
}

/** The model of one channel, as the crate's `roughModel` gives it and its `joinModels` takes it. */
interface ChannelModel {
  model: StarterModel;
  free: string[];
  floor: number;
}

/** Whether the rows are in order of time, but not one even step apart. */
export function isUneven(time: TimeAxis): boolean {
  const { descending, repeated, uneven, missing, pause } = findGrid(time);
  return !descending && [repeated, uneven, missing, pause].some(Boolean);
}

/** The longest round unit within the mean interval, so that Q has a size that reads well. */
function unitFor({ values }: TimeAxis): TimeUnit {
  const interval = ((values.at(-1) ?? 0) - (values[0] ?? 0)) / (values.length - 1);
  return ROUND_UNITS.findLast((unit) => TIME_UNITS[unit].seconds <= interval) ?? "second";
}

interface OneChannel {
  y: Float64Array;
  sd?: Float64Array;
  time?: Float64Array;
}

async function channelModel(starter: Starter, whole: OneChannel, fit: Fitter): Promise<ChannelModel> {
  const firstMeasured = whole.y.findIndex((value) => !Number.isNaN(value));
  const start = Math.max(0, firstMeasured);
  const part = (values: Float64Array): Float64Array => values.slice(start, start + FITTED_ROWS);
  const [y, sd, time] = [part(whole.y), whole.sd && part(whole.sd), whole.time && part(whole.time)];
  const rough: ChannelModel = callEngine((engine) =>
    engine.roughModel(y, time ?? new Float64Array(), starter === "trend"),
  );
  // R says nothing of the measurements that bring their own deviation.
  const needsR = !sd || y.some((value, row) => !Number.isNaN(value) && Number.isNaN(sd[row]));
  const free = rough.free.filter((name) => needsR || name !== "R");
  if (free.length === 0) return rough;
  return { ...rough, model: await fit(rough.model, { y: [y], sd: sd && [sd], time }, free) };
}

/** A local level or a local linear trend for each channel, fitted on its own. Uneven times get a `continuous` one. */
export async function startingModel(
  starter: Starter,
  recording: Recording,
  fit: Fitter,
): Promise<StartingModel> {
  const axis = recording.time && isUneven(recording.time) ? recording.time : undefined;
  const timeUnit = axis?.dates ? unitFor(axis) : undefined;
  const time = axis?.values.map((value) => value / TIME_UNITS[timeUnit ?? "second"].seconds);
  const channels = await Promise.all(
    recording.y.map((y, channel) => channelModel(starter, { y, sd: recording.sd?.[channel], time }, fit)),
  );
  return {
    model: { ...callEngine((engine) => engine.joinModels(channels)), ...(timeUnit && { timeUnit }) },
    guessed: channels.flatMap(({ free }, channel) => (free.length > 0 ? [] : [channel])),
  };
}

/** Whether the innovations are within about a factor of two of the size that the model expects. */
export function suitsData({ innovation, innovationVariance }: Estimate): boolean {
  return callEngine((engine) => engine.suitsData(innovation, innovationVariance));
}
