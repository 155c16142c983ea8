import { at, nearestRow } from "./thin.ts";
import type { Range, Values } from "./types.ts";

/** Beyond these, ticks can no longer be worked out. */
const HUGE = 1e30;
const FINEST = 1e-12;
/** The fewest rows that zooming leaves in view. */
const FEWEST_ROWS = 4;
const SAMPLED_ROWS = 100;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function union(ranges: readonly Range[]): Range {
  return [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
}

/** A range that an axis can show, with `margin` of its length added at each end. */
export function drawable([least, most]: Range, margin = 0): Range {
  if (!(least <= most)) return [0, 1];
  const low = clamp(least, -HUGE, HUGE);
  const high = clamp(most, -HUGE, HUGE);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const isPoint = high - low <= Math.max(size * FINEST, 1 / HUGE);
  const extra = isPoint ? (size > 10 / HUGE ? size / 10 : 1) : (high - low) * margin;
  return [low - extra, high + extra];
}

/** Rounded outwards to a coarse grid, so that the axis mostly stands still while a slider moves. */
export function steady(range: Range): Range {
  const [low, high] = drawable(range, 0.03);
  const grid = 2 ** Math.floor(Math.log2((high - low) / 10));
  return [Math.floor(low / grid) * grid, Math.ceil(high / grid) * grid];
}

/** Whole decades. */
export function decades([low, high]: Range): Range {
  if (!(low <= high)) return [0.1, 10];
  const first = clamp(Math.floor(Math.log10(low)), -30, 29);
  return [10 ** first, 10 ** clamp(Math.ceil(Math.log10(high)), first + 1, 30)];
}

function wholeRange(times: Values): Range {
  return drawable([at(times, 0), at(times, times.length - 1)]);
}

/** A stretch of time, moved inside the record; undefined once it covers all of it. */
export function zoomWithin(times: Values, [from, to]: Range): Range | undefined {
  const [first, last] = wholeRange(times);
  // Beside a long pause, rows lie far closer together than their mean step says.
  const row = clamp(nearestRow(times, (from + to) / 2) - FEWEST_ROWS / 2, 0, times.length - 1 - FEWEST_ROWS);
  const nearby = at(times, row + FEWEST_ROWS) - at(times, row) || Infinity;
  const span = Math.max(to - from, Math.min(nearby, ((last - first) * FEWEST_ROWS) / times.length));
  if (!(span < (last - first) * 0.999)) return undefined;
  const start = clamp((from + to - span) / 2, first, last - span);
  return [start, start + span];
}

/** The stretch of time on show. A zoom may be left over from a longer record. */
export function shownRange(times: Values, zoom: Range | undefined): Range {
  return (zoom && zoomWithin(times, zoom)) ?? wholeRange(times);
}

/** The zoom after its span is multiplied by `factor`, with the time `about` staying in its place. */
export function zoomBy(
  times: Values,
  zoom: Range | undefined,
  factor: number,
  about?: number,
): Range | undefined {
  const [from, to] = shownRange(times, zoom);
  const centre = about ?? (from + to) / 2;
  return zoomWithin(times, [centre + (from - centre) * factor, centre + (to - centre) * factor]);
}

/** The zoom moved just far enough to show `row`. */
export function zoomShowing(times: Values, zoom: Range | undefined, row: number): Range | undefined {
  if (!zoom) return undefined;
  const time = at(times, row);
  const shift = time - clamp(time, ...zoom);
  return shift ? zoomWithin(times, [zoom[0] + shift, zoom[1] + shift]) : zoom;
}

/** The first row in view and the one after the last, with one to spare so that lines reach the edges. */
export function rowsWithin(times: Values, [from, to]: Range): Range {
  let last = nearestRow(times, to);
  while (at(times, last + 1) === at(times, last)) last++;
  return [Math.max(0, nearestRow(times, from) - 1), Math.min(times.length, last + 2)];
}

/** The shortest step among the first dates, or a millisecond if they have fractions of a second. */
export function finestStep(seconds: Values): number {
  let step = Infinity;
  for (let row = 0; row < Math.min(seconds.length, SAMPLED_ROWS); row++) {
    if (at(seconds, row) % 1 !== 0) return 0.001;
    step = Math.min(step, at(seconds, row) - at(seconds, row - 1) || Infinity);
  }
  return step < Infinity ? step : 1;
}
