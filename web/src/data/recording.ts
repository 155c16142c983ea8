import type { Series } from "../api/types.ts";

export interface TimeAxis {
  /** One value a row; seconds since 1970 UTC if `dates`. */
  values: Float64Array;
  dates: boolean;
  /** The seconds in one unit of times that are not dates, where that is known. */
  secondsPerUnit?: number;
}

/** The chosen columns of a user's file. */
export interface Recording {
  y: Series;
  input?: Series;
  /** Each measurement's own standard deviation, with a channel for each of `y`. */
  sd?: Series;
  time?: TimeAxis;
}
