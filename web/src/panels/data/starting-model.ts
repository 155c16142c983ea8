import type { Estimate, KalmanModel, Matrix } from "../../api/index.ts";

export type Starter = "level" | "trend";

/** More rows than this change the fitted variances little, and would keep the user waiting. */
export const FITTED_ROWS = 5000;
const FEWEST_TO_FIT = 6;
/** How much wider than the data's own spread the prior is, in variance. */
const VAGUE = 100;
/** A variance that is fitted as zero is kept this far above it, where a logarithmic slider can reach it. */
const FLOOR = 1e-9;
/** The median of χ² with one degree of freedom. */
const CHI_SQUARED_MEDIAN = 0.455;

export type Fitter = (model: KalmanModel, y: Float64Array, free: string[]) => Promise<KalmanModel>;

export interface StartingModel {
  model: KalmanModel;
  /** The channels with too few different values for a fit. */
  guessed: number[];
}

function meanSquare(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value ** 2, 0) / values.length || 0;
}

function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

function blockDiagonal(blocks: readonly Matrix[]): Matrix {
  return blocks.flatMap((block, at) =>
    block.map((row) => blocks.flatMap((_, other) => (other === at ? row : row.map(() => 0)))),
  );
}

function diagonal(entries: readonly number[]): Matrix {
  return blockDiagonal(entries.map((entry) => [[entry]]));
}

/** A model of one channel on the scale of its values. `step` is their mean squared change. */
function roughModel(starter: Starter, measured: Float64Array, step: number): KalmanModel {
  const [first = 0] = measured;
  const prior = rounded(VAGUE * (step + meanSquare(measured.map((value) => value - first))));
  const common = { kind: "kalman", R: [[step / 3]] } as const;
  if (starter === "level")
    return { ...common, F: [[1]], H: [[1]], Q: [[step / 3]], x0: [first], P0: [[prior]] };
  const F = [
    [1, 1],
    [0, 1],
  ];
  return {
    ...common,
    F,
    H: [[1, 0]],
    Q: diagonal([step / 3, step / 300]),
    x0: [first, 0],
    P0: diagonal([prior, prior]),
  };
}

async function channelModel(
  starter: Starter,
  values: Float64Array,
  fit: Fitter,
): Promise<{ model: KalmanModel; fitted: boolean }> {
  const start = Math.max(
    0,
    values.findIndex((value) => !Number.isNaN(value)),
  );
  const part = values.slice(start, start + FITTED_ROWS);
  const measured = part.filter((value) => !Number.isNaN(value));
  const change = meanSquare(measured.subarray(1).map((value, row) => value - (measured[row] ?? value)));
  const step = change || 1e-4 * meanSquare(measured) || 1;
  const rough = roughModel(starter, measured, step);
  const fitted = change > 0 && measured.length >= FEWEST_TO_FIT;
  const model = fitted ? await fit(rough, part, ["R", ...rough.x0.map((_, at) => `Q[${at}][${at}]`)]) : rough;
  const tidy = (matrix: Matrix): Matrix =>
    diagonal(matrix.map((row, at) => rounded(Math.max(row[at] ?? 0, FLOOR * step))));
  return { model: { ...model, Q: tidy(model.Q as Matrix), R: tidy(model.R as Matrix) }, fitted };
}

/** A local level or a local linear trend for each channel, fitted on its own. */
export async function startingModel(
  starter: Starter,
  y: readonly Float64Array[],
  fit: Fitter,
): Promise<StartingModel> {
  const channels = await Promise.all(y.map((values) => channelModel(starter, values, fit)));
  const joined = (field: "F" | "H" | "Q" | "R" | "P0"): Matrix =>
    blockDiagonal(channels.map(({ model }) => model[field] as Matrix));
  const x0 = channels.flatMap(({ model }) => model.x0);
  return {
    model: {
      kind: "kalman",
      F: joined("F"),
      H: joined("H"),
      Q: joined("Q"),
      R: joined("R"),
      x0,
      P0: joined("P0"),
    },
    guessed: channels.flatMap(({ fitted }, channel) => (fitted ? [] : [channel])),
  };
}

/** Whether the innovations are within about a factor of two of the size that the model expects. */
export function suitsData({ innovation, innovationVariance }: Estimate): boolean {
  return innovation.every((values, channel) => {
    const squares = values.map(
      (value, row) => value ** 2 / (innovationVariance[channel]?.[row] ?? Number.NaN),
    );
    const sorted = squares.filter(Number.isFinite).sort();
    const ratio = (sorted[sorted.length >> 1] ?? 0) / CHI_SQUARED_MEDIAN;
    return ratio > 1 / 4 && ratio < 4;
  });
}
