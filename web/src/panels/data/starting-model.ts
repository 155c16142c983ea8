import { callEngine } from "../../api/engine.ts";
import type { Estimate, KalmanModel } from "../../api/index.ts";

export type Starter = "level" | "trend";

/** More rows than this change the fitted variances little, and would keep the user waiting. */
export const FITTED_ROWS = 5000;

export type Fitter = (model: KalmanModel, y: Float64Array, free: string[]) => Promise<KalmanModel>;

export interface StartingModel {
  model: KalmanModel;
  /** The channels with too few different values for a fit. */
  guessed: number[];
}

/** The model of one channel, as the crate's `roughModel` gives it and its `joinModels` takes it. */
interface ChannelModel {
  model: KalmanModel;
  free: string[];
  floor: number;
}

async function channelModel(starter: Starter, values: Float64Array, fit: Fitter): Promise<ChannelModel> {
  const firstMeasured = values.findIndex((value) => !Number.isNaN(value));
  const start = Math.max(0, firstMeasured);
  const part = values.slice(start, start + FITTED_ROWS);
  const rough: ChannelModel = callEngine((engine) => engine.roughModel(part, starter === "trend"));
  return rough.free.length > 0 ? { ...rough, model: await fit(rough.model, part, rough.free) } : rough;
}

/** A local level or a local linear trend for each channel, fitted on its own. */
export async function startingModel(
  starter: Starter,
  y: readonly Float64Array[],
  fit: Fitter,
): Promise<StartingModel> {
  const channels = await Promise.all(y.map((values) => channelModel(starter, values, fit)));
  return {
    model: callEngine((engine) => engine.joinModels(channels)),
    guessed: channels.flatMap(({ free }, channel) => (free.length > 0 ? [] : [channel])),
  };
}

/** Whether the innovations are within about a factor of two of the size that the model expects. */
export function suitsData({ innovation, innovationVariance }: Estimate): boolean {
  return callEngine((engine) => engine.suitsData(innovation, innovationVariance));
}
