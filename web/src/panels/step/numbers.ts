import {
  type ConditionalModel,
  type Estimate,
  estimate,
  type Matrix,
  type MatrixSeries,
  type Series,
  type Simulation,
  type StateSpaceModel,
  type Varying,
} from "../../api/index.ts";
import { dataFor } from "../../scenario/run.ts";

type Data = Simulation["data"];

/** A mean, as a column, with its covariance. */
export interface Belief {
  x: Matrix;
  P: Matrix;
}

/** All that one predict and correct reads and writes. Vectors are columns. */
export interface StepNumbers {
  /** Absent in row 0 of a model that states no start. */
  before?: Belief;
  predicted: Belief;
  /** The prediction was dragged in the picture, and so does not follow from `before`. */
  isPredictionDragged?: boolean;
  after: Belief;
  F: Matrix;
  Q: Matrix;
  G?: Matrix;
  B?: Matrix;
  u?: Matrix;
  /** The input sensor of a conditional model, and the corrected input. */
  sensed?: { M: Matrix; Ru: Matrix; v: Matrix; u?: Matrix };
  /** The channels with no measurement in this row. The matrices below leave them out. */
  missing: number[];
  /** The channels that the gate took for outliers, which are left out too. */
  rejected: number[];
  /** Some channel is an angle, so its innovation is taken the short way round. */
  isWrapped: boolean;
  H: Matrix;
  R: Matrix;
  y: Matrix;
  innovation: Matrix;
  S: Matrix;
  K: Matrix;
}

/** Bounds the covariances held at once, and so the time that one call takes. */
const ENTRIES_PER_BLOCK = 100_000;
const VARYING = ["F", "B", "G", "H", "Q", "R", "M", "Ru"] as const;

function varies(matrix: Varying): matrix is readonly Matrix[] {
  return Array.isArray(matrix[0]?.[0]);
}

function matrixOfRow(matrix: Varying, row: number): Matrix {
  return varies(matrix) ? (matrix[row] ?? []) : matrix;
}

export function columnAt(series: Series = [], row: number): Matrix {
  return series.map((channel) => [channel[row] ?? Number.NaN]);
}

export function matrixAt(series: MatrixSeries = [], row: number): Matrix {
  return series.map((entries) => entries.map((entry) => entry[row] ?? Number.NaN));
}

export function beliefAt(result: Estimate, row: number): Belief {
  return { x: columnAt(result.x, row), P: matrixAt(result.covariance, row) };
}

function statedStart({ x0, P0 }: StateSpaceModel): Belief | undefined {
  return x0 && P0 && P0 !== "diffuse" ? { x: x0.map((entry) => [entry]), P: P0 } : undefined;
}

export function isFixed({ P }: Belief): boolean {
  return P.every((row) => row.every(Number.isFinite));
}

/** R with a row's own standard deviations in place of its own, and its correlations kept. */
function withDeviations(R: Matrix, sd: Matrix): Matrix {
  const own = (channel: number): number => Math.sqrt(R[channel]?.[channel] ?? 0);
  const used = (channel: number): number => {
    const given = sd[channel]?.[0] ?? Number.NaN;
    return Number.isNaN(given) ? own(channel) : given;
  };
  const correlation = (i: number, j: number): number =>
    i === j ? 1 : (R[i]?.[j] ?? 0) / (own(i) * own(j)) || 0;
  return R.map((row, i) => row.map((_, j) => correlation(i, j) * used(i) * used(j)));
}

/** A row from which the filter can be started again, with the belief before it. Row 0 has the model's own start. */
interface Restart {
  row: number;
  belief?: Belief;
}

/** Filters a record block by block, keeping only each block's start, so that any length fits in memory. */
export class StepReader {
  private readonly restarts: Restart[] = [{ row: 0 }];
  private held?: { from: number; to: number; result: Estimate };

  constructor(
    private readonly model: StateSpaceModel,
    private readonly data: Data,
    private readonly blockRows = Math.ceil(
      ENTRIES_PER_BLOCK / (matrixOfRow(model.F, 0).length + data.y.length) ** 2,
    ),
  ) {}

  /** Filters at most one block, so that a caller can yield between calls. Undefined means "call again". */
  read(row: number): StepNumbers | undefined {
    const start = this.restarts.findLast((restart) => restart.row <= row) as Restart;
    const offset = row - start.row;
    let { held } = this;
    if (held?.from !== start.row || held.to <= row) {
      // A block that ended where no restart is possible is filtered again, twice as long.
      const rows = held?.from === start.row ? 2 * (held.to - held.from) : this.blockRows;
      held = { from: start.row, to: start.row + rows, result: this.filter(start, start.row + rows) };
      this.held = held;
      if (start === this.restarts.at(-1)) this.keepRestart(held.to, beliefAt(held.result, rows - 1));
    }
    if (held.to <= row) return undefined;
    const before =
      offset === 0 ? (start.belief ?? statedStart(this.model)) : beliefAt(held.result, offset - 1);
    return this.collect(held.result, row, offset, before);
  }

  /** A mean and a covariance cannot hold a state that is not yet fixed, or what a gate remembers of its rejections. */
  private keepRestart(row: number, belief: Belief): void {
    if (isFixed(belief) && this.model.gate === undefined) this.restarts.push({ row, belief });
  }

  private filter({ row: from, belief }: Restart, to: number): Estimate {
    const start = belief && { x0: belief.x.flat(), P0: belief.P };
    const model = { ...this.model, lag: 0, ...start } as ConditionalModel;
    for (const name of VARYING) {
      const matrix = model[name];
      if (matrix && varies(matrix)) model[name] = matrix.slice(from, to);
    }
    const cut = (series: Series): Series => series.map((channel) => channel.subarray(from, to));
    const { y, u, v, sd } = this.data;
    const data = dataFor(model, { y: cut(y), u: u && cut(u), v: v && cut(v), sd: sd && cut(sd) });
    return estimate(model, data, { covariance: true, gain: true, prediction: true });
  }

  private collect(result: Estimate, row: number, offset: number, before?: Belief): StepNumbers {
    const { model, data } = this;
    const now = (matrix: Varying): Matrix => matrixOfRow(matrix, row);
    const missing = [...data.y.keys()].filter((channel) => Number.isNaN(data.y[channel]?.[row]));
    const rejected = [...data.y.keys()].filter((channel) => result.rejected?.[channel]?.[offset] === 1);
    const measured = <Item>(items: readonly Item[]): Item[] =>
      items.filter((_, at) => !missing.includes(at) && !rejected.includes(at));
    const R = data.sd ? withDeviations(now(model.R), columnAt(data.sd, row)) : now(model.R);
    const input = columnAt(data.u ?? data.v, row);
    return {
      before,
      predicted: { x: columnAt(result.predicted, offset), P: matrixAt(result.predictedCovariance, offset) },
      after: beliefAt(result, offset),
      F: now(model.F),
      Q: now(model.Q),
      G: model.G && now(model.G),
      B: model.B && now(model.B),
      ...("M" in model
        ? { sensed: { M: now(model.M), Ru: now(model.Ru), v: input, u: columnAt(result.u, offset) } }
        : { u: model.B && input }),
      missing,
      rejected,
      isWrapped: measured(model.wrap ?? []).some((period) => period !== null),
      H: measured(now(model.H)),
      R: measured(R).map(measured),
      y: measured(columnAt(data.y, row)),
      innovation: measured(columnAt(result.innovation, offset)),
      S: measured(matrixAt(result.innovationCovariance, offset)).map(measured),
      K: matrixAt(result.gain, offset).map(measured),
    };
  }
}
