// A plot of a long series looks up its extremes, which takes seconds to find in millions of rows. So that the
// page goes on answering, a long series is prepared in slices before it is drawn.

import { useEffect, useState } from "preact/hooks";
import { inBlocks, inSlices, type Sliced } from "../worker/slices.ts";
import { rememberExtremes } from "./thin.ts";
import type { Values } from "./types.ts";

/** A series of up to this many rows is prepared as it is drawn. */
const MOST_AT_ONCE = 150_000;
const NO_VALUES = new Float64Array(0);

/** What is left to do for each long series that has been met. Plots that share one share its progress. */
const remaining = new WeakMap<Values, Sliced | "nothing">();

function* preparation(values: Values, filling?: Sliced): Sliced {
  if (filling) yield* filling;
  yield* rememberExtremes(values);
  remaining.set(values, "nothing");
}

function isPrepared(values: Values | number): boolean {
  return typeof values === "number" || values.length <= MOST_AT_ONCE || remaining.get(values) === "nothing";
}

/**
 * A series that `fill` works out from others, for a plot to draw. A long one is filled only when it is
 * prepared, so nothing but a plot may read it.
 */
export function plottedSeries(
  rows: number,
  fill: (values: Float64Array, from: number, to: number) => void,
): Float64Array {
  const values = new Float64Array(rows);
  const fillRows = (from: number, to: number): void => fill(values, from, to);
  if (rows <= MOST_AT_ONCE) fillRows(0, rows);
  else remaining.set(values, preparation(values, inBlocks(rows, fillRows)));
  return values;
}

export function* prepare(series: readonly (Values | number)[]): Sliced {
  for (const values of series) {
    if (typeof values === "number" || isPrepared(values)) continue;
    const work = (remaining.get(values) ?? preparation(values)) as Sliced;
    remaining.set(values, work);
    while (!work.next().done) yield;
  }
}

/** Gives a function that passes on each series if all are prepared, and else an empty one, until they are. */
export function usePrepared(
  series: readonly (Values | number)[],
): <Given extends Values | number>(values: Given) => Given | Values {
  const [, refresh] = useState({});
  const isReady = series.every(isPrepared);
  useEffect(() => {
    if (isReady) return;
    const control = new AbortController();
    inSlices(prepare(series), control.signal).then(
      () => refresh({}),
      (error: unknown) => control.signal.aborted || reportError(error),
    );
    return () => control.abort();
  });
  return (values) => (isReady ? values : NO_VALUES);
}
