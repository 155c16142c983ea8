import type { Screening, Series, TimeUnit } from "./types.ts";

/** A part that takes random steps. */
export interface Stepping {
  /** The standard deviation of its step over one row, or over one unit of time. Left out, the part is fixed. */
  sd?: number;
}

export interface Walk extends Stepping {
  /** Where a simulation starts it. Default 0. */
  start?: number;
}

/** How fast a part dies away. Give one of the two. */
export interface Fading {
  /** The share that is left after one row, or one unit of time. */
  damping?: number;
  /** The rows, or the time, after which half is left. */
  halfLife?: number;
}

export interface Season extends Stepping {
  /** In rows, or in the unit of time. It need not be whole. */
  period: number;
  /** How many sine waves draw its shape. Default 6, or as many as the period has room for. */
  harmonics?: number;
  /** How large a wave is expected to be, or a list with one size a wave. Left out, nothing is assumed. */
  size?: number | readonly number[];
}

/** One channel as a sum of parts. It needs at least one, and its noise. */
export interface Structure {
  level?: Walk;
  /** The level's slope. */
  trend?: Walk & Fading;
  /** The same part as `trend`, for a level that is a position. */
  velocity?: Walk & Fading;
  acceleration?: Walk;
  seasons?: readonly Season[];
  /** A swing whose timing and size vary. */
  cycle?: Stepping & Fading & { period: number };
  /** A departure that dies away. It needs `damping` or `halfLife`. */
  wander?: Stepping & Fading;
  /** z(t) = ar[0] z(t−1) + … + e(t) + ma[0] e(t−1) + …, where e has the deviation `sd`. */
  arma?: Stepping & { ar?: readonly number[]; ma?: readonly number[] };
  /** A coefficient for each channel of the data's `u`. */
  regression?: readonly Walk[];
  /** The sensor's noise. Where the data have their own `sd`, that times `scale` replaces it. */
  noise: { sd: number; scale?: number };
  /** The parts add up to ln y, or to ln(y − floor). */
  log?: boolean | { floor: number };
}

export interface ChannelStructure extends Structure {
  /** How many channels have these parts, each with states of its own. Default 1, or 2 for a `track`. */
  axes?: number;
  /** Other structures that `forecast.y` is averaged with. What their weights leave of 1 is this one's. */
  blend?: readonly (Structure & { weight: number })[];
}

/** Give the parts in the model itself, or give `channels`, each with its own. */
export interface StructuralModel extends Partial<ChannelStructure>, Screening {
  kind: "structural";
  channels?: readonly ChannelStructure[];
  /** It follows the data's `time`, and counts in its unit instead of in rows. A `timeUnit` implies it. */
  continuous?: boolean;
  /** What dates are counted in. Default `"second"`. */
  timeUnit?: TimeUnit;
  /**
   * Two channels, by default 0 and 1, are a latitude and a longitude in degrees. Their parts, their noise and
   * their `sd` are in metres, north and east of `origin`.
   */
  track?: { origin: readonly [latitude: number, longitude: number]; latitude?: number; longitude?: number };
  /** Measurements to leave out. Row and value must both match, so that no other record loses one. */
  outliers?: readonly { row: number; value: number; channel?: number }[];
  lag?: number | "all";
}

export interface StructuralTraces {
  /** Each part's share of the signal, on the model's scale. `partsOf` names them. */
  parts?: Series;
  partsVariance?: Series;
  /** With a `track` that has a velocity: in metres a second, or metres a row if the model counts rows. */
  speed?: Series;
  speedVariance?: Series;
  /** In degrees clockwise from north. */
  heading?: Series;
  headingVariance?: Series;
}
