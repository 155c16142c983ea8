import type { Series } from "../api/types.ts";

export interface TimeAxis {
  /** One value a row; seconds since 1970 UTC if `dates`. */
  values: Float64Array;
  dates: boolean;
}

/** The chosen columns of a user's file. */
export interface Recording {
  y: Series;
  input?: Series;
  time?: TimeAxis;
}
