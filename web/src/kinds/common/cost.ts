/** What the cost of a run depends on. */
export interface RunSize {
  rows: number;
  /** The side of the largest matrix that a step works on. */
  order: number;
  /** The size of the lag, without its sign. */
  lag: number;
}

/** What a step costs beyond its arithmetic, in multiplications. */
const STEP_OVERHEAD = 400;
/** A polynomial design costs about as much as this many steps. */
const DESIGN_STEPS = 2000;
/** Sampling a continuous model over one interval costs about as much as this many steps. */
const SAMPLING_STEPS = 10;

/** For an estimator that multiplies a few matrices at every row. */
export function recursionCost({ rows, order, lag }: RunSize): number {
  return (rows + lag) * (STEP_OVERHEAD + order ** 3 + lag * (order ** 2 + STEP_OVERHEAD / 10));
}

/** For one that is designed first, and then run. */
export function designCost(size: RunSize): number {
  return recursionCost({ ...size, rows: size.rows + DESIGN_STEPS });
}

/** For one that works out its matrices anew for each interval of time. */
export function sampledCost(size: RunSize): number {
  return recursionCost(size) + SAMPLING_STEPS * recursionCost({ ...size, lag: 0 });
}

/** For one whose work depends on the data, so that nothing bounds it ahead. */
export function unboundedCost(): number {
  return Infinity;
}
