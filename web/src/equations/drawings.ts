/** From what a filter does in one row to the traces that show it. */
import type { BeliefView, FilterView, PassageView } from "../api/equations.ts";
import { methodWords as words } from "../locales/methods.ts";
import { plotWords } from "../locales/plots.ts";
import type { Ellipses, XyTrace } from "../plots/types.ts";

/** More particles than this would be drawn as a blot. */
const MOST_PARTICLES = 400;
/** The 95% point of χ² with two degrees of freedom. */
const CHI_SQUARED_95 = -2 * Math.log(0.05);
/** A bump lower than this share of the highest is no peak. */
const LEAST_PEAK = 0.1;

const largest = (scores: number[]): number => Math.max(0, scores.indexOf(Math.max(...scores)));
const span = (values: number[] = []): number => Math.max(...values) - Math.min(...values) || 0;

/** The state that moves the sensor most, across the predicted belief. */
export function mostSeenState({ sensor }: FilterView, channel: number): number {
  return largest(sensor?.curve.map((curves) => span(curves[channel])) ?? []);
}

/** The next state that depends on this one least like a straight line, or else this one itself. */
export function mostBentOutput({ motion, predicted }: FilterView, state: number): number {
  const bends = (motion?.curve[state] ?? []).map((curve, output) => {
    const [first = 0, last = 0] = [curve[0], curve.at(-1)];
    const offChord = curve.map((value, at) => value - first - ((last - first) * at) / (curve.length - 1));
    return span(offChord) / Math.sqrt(predicted.covariance[output]?.[output] || 1);
  });
  return bends.some((bend) => bend > 1e-3) ? largest(bends) : state;
}

/** The number of peaks, where the density falls by half between any two. */
export function countPeaks(density: readonly number[]): number {
  const least = LEAST_PEAK * Math.max(...density);
  let [count, top, bottom, isRising] = [0, 0, 0, true];
  for (const value of [...density, 0]) {
    if (isRising) {
      top = Math.max(top, value);
      if (top >= least && value < top / 2) [count, bottom, isRising] = [count + 1, value, false];
    } else {
      bottom = Math.min(bottom, value);
      if (value >= least && value > 2 * bottom) [top, isRising] = [value, true];
    }
  }
  return count;
}

/** Which particles to draw: each as often as its weight deserves, at even steps through the total. */
function drawnParticles({ particles }: BeliefView): number[] {
  const weights = particles?.weights ?? [];
  const step = weights.reduce((sum, weight) => sum + weight, 0) / Math.min(MOST_PARTICLES, weights.length);
  let sum = step / 2;
  return [...weights.keys()].filter((index) => {
    const before = Math.floor(sum / step);
    sum += weights[index] ?? 0;
    return Math.floor(sum / step) > before;
  });
}

function cloudOf(belief: BeliefView, state: number): number[] {
  return drawnParticles(belief).map((index) => belief.particles?.x[state]?.[index] ?? Number.NaN);
}

/** A curve's height between the points of its even grid. */
function heightAt(grid: number[], curve: number[], x: number): number {
  const [first = 0, last = 0] = [grid[0], grid.at(-1)];
  const place = ((x - first) / (last - first)) * (grid.length - 1);
  const [low = Number.NaN, high = low] = [curve[Math.floor(place)], curve[Math.ceil(place)]];
  return low + (high - low) * (place % 1);
}

/** One output of an equation along one state, and what the filter puts in its place. */
export function passageTraces(
  passage: PassageView,
  from: BeliefView,
  state: number,
  output: number,
): XyTrace[] {
  const { line, sigmaPoints } = passage;
  const [x = [], curve = []] = [from.grid[state], passage.curve[state]?.[output]];
  const traces: XyTrace[] = [{ label: words.equation, x, y: curve, color: "truth" }];
  if (line) {
    const label = sigmaPoints ? words.fitted : words.tangent;
    traces.push({ label, x, y: line.along[state]?.[output] ?? [], color: "estimate", mark: "dashed" });
  }
  const dots = { color: "estimate", mark: "rings" } as const;
  if (sigmaPoints) {
    const [across = [], up = []] = [sigmaPoints.x[state], sigmaPoints.images[output]];
    traces.splice(1, 0, { label: words.sigmaPoints, x: across, y: up, ...dots });
  } else if (line) {
    traces.push({
      label: words.touch,
      x: line.at.slice(state, state + 1),
      y: line.value.slice(output, output + 1),
      ...dots,
    });
  } else {
    const cloud = cloudOf(from, state);
    const y = cloud.map((value) => heightAt(x, curve, value));
    traces.push({ label: words.particles, x: cloud, y, color: "estimate", mark: "points" });
  }
  return traces;
}

/** The row's measurement as a level. An angle is drawn on the turn nearest the curve. */
export function measuredLevel(view: FilterView, state: number, channel: number, period?: number): XyTrace[] {
  const [measured = Number.NaN, grid = []] = [view.y[channel], view.predicted.grid[state]];
  if (Number.isNaN(measured)) return [];
  const middle = view.sensor?.curve[state]?.[channel]?.[grid.length >> 1] ?? measured;
  const y = period ? measured + period * Math.round((middle - measured) / period) : measured;
  return [{ label: plotWords.measurement, x: grid, y: grid.map(() => y), color: "measurement" }];
}

export function densityTraces(
  { predicted, corrected }: FilterView,
  state: number,
  truth?: number,
): XyTrace[] {
  const [before, after] = [predicted, corrected].map(({ grid, density }) => ({
    x: grid[state] ?? [],
    y: density[state] ?? [],
  })) as [{ x: number[]; y: number[] }, { x: number[]; y: number[] }];
  const upright = (x = Number.NaN): Pick<XyTrace, "x" | "y"> => ({ x: [x, x], y: [0, Math.max(...after.y)] });
  const traces: XyTrace[] = [
    { label: words.predicted, ...before, color: "muted" },
    { label: words.corrected, ...after, color: "estimate" },
    { label: plotWords.estimate, ...upright(corrected.mean[state]), color: "estimate", mark: "dotted" },
  ];
  if (truth !== undefined)
    traces.push({ label: plotWords.truth, ...upright(truth), color: "truth", mark: "dashed" });
  return traces;
}

/** With one state, each particle stands at the height of its weight. */
export function weightTraces({ corrected: { particles } }: FilterView): XyTrace[] {
  const [x = [], y = []] = [particles?.x[0], particles?.weights].map((all) => all?.slice(0, MOST_PARTICLES));
  return [{ label: words.particles, x, y, color: "estimate", mark: "points" }];
}

/** Two states against each other: the cloud, or the ellipses and the sigma points. */
export function planeOf(
  { predicted, corrected, sensor }: FilterView,
  [a, b]: readonly [number, number],
): { traces: XyTrace[]; ellipses: Ellipses[] } {
  if (predicted.particles) {
    const dots = (belief: BeliefView) =>
      ({ x: cloudOf(belief, a), y: cloudOf(belief, b), mark: "points" }) as const;
    const traces: XyTrace[] = [
      { label: words.predicted, ...dots(predicted), color: "muted" },
      { label: words.survivors, ...dots(corrected), color: "estimate" },
    ];
    return { traces, ellipses: [] };
  }
  const shapesOf = ({ mean, covariance }: BeliefView): Ellipses["shapes"] => {
    const spread = (i: number, j: number): number => CHI_SQUARED_95 * (covariance[i]?.[j] ?? 0);
    return [{ x: mean[a] ?? 0, y: mean[b] ?? 0, xx: spread(a, a), xy: spread(a, b), yy: spread(b, b) }];
  };
  const points = sensor?.sigmaPoints?.x;
  return {
    traces: points
      ? [
          {
            label: words.sigmaPoints,
            x: points[a] ?? [],
            y: points[b] ?? [],
            color: "estimate",
            mark: "rings",
          },
        ]
      : [],
    ellipses: [
      { label: words.predicted, color: "muted", shapes: shapesOf(predicted) },
      { label: words.corrected, color: "estimate", shapes: shapesOf(corrected) },
    ],
  };
}
