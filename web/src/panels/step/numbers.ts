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
  before: Belief;
  predicted: Belief;
  after: Belief;
  F: Matrix;
  Q: Matrix;
  G?: Matrix;
  B?: Matrix;
  u?: Matrix;
  /** The input sensor of a conditional model, and the corrected input. */
  sensed?: { M: Matrix; Ru: Matrix; v: Matrix; u: Matrix };
  /** The channels with no measurement in this row. The matrices below leave them out. */
  missing: number[];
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

function columnAt(series: Series = [], row: number): Matrix {
  return series.map((channel) => [channel[row] ?? Number.NaN]);
}

function matrixAt(series: MatrixSeries = [], row: number): Matrix {
  return series.map((entries) => entries.map((entry) => entry[row] ?? Number.NaN));
}

function beliefAt(result: Estimate, row: number): Belief {
  return { x: columnAt(result.x, row), P: matrixAt(result.covariance, row) };
}

/** Filters a record block by block, keeping only each block's start, so that any length fits in memory. */
export class StepReader {
  private readonly starts: Belief[];
  private held?: { block: number; result: Estimate };

  constructor(
    private readonly model: StateSpaceModel,
    private readonly data: Data,
    private readonly blockRows = Math.ceil(ENTRIES_PER_BLOCK / (model.x0.length + data.y.length) ** 2),
  ) {
    this.starts = [{ x: model.x0.map((entry) => [entry]), P: model.P0 }];
  }

  /** Filters at most one block, so that a caller can yield between calls. Undefined means "call again". */
  read(row: number): StepNumbers | undefined {
    const wanted = Math.floor(row / this.blockRows);
    const block = Math.min(wanted, this.starts.length - 1);
    const start = this.starts[block] as Belief;
    if (this.held?.block !== block) this.held = { block, result: this.filter(block, start) };
    const { result } = this.held;
    if (block < wanted) {
      this.starts.push(beliefAt(result, this.blockRows - 1));
      return undefined;
    }
    const offset = row - block * this.blockRows;
    return this.collect(result, row, offset, offset === 0 ? start : beliefAt(result, offset - 1));
  }

  private filter(block: number, start: Belief): Estimate {
    const [from, to] = [block * this.blockRows, (block + 1) * this.blockRows];
    const model = { ...this.model, lag: 0, x0: start.x.flat(), P0: start.P } as ConditionalModel;
    for (const name of VARYING) {
      const matrix = model[name];
      if (matrix && varies(matrix)) model[name] = matrix.slice(from, to);
    }
    const cut = (series: Series): Series => series.map((channel) => channel.subarray(from, to));
    const { y, u, v } = this.data;
    const data = dataFor(model, { y: cut(y), u: u && cut(u), v: v && cut(v) });
    return estimate(model, data, { covariance: true, gain: true, prediction: true });
  }

  private collect(result: Estimate, row: number, offset: number, before: Belief): StepNumbers {
    const { model, data } = this;
    const now = (matrix: Varying): Matrix => matrixOfRow(matrix, row);
    const missing = [...data.y.keys()].filter((channel) => Number.isNaN(data.y[channel]?.[row]));
    const measured = <Item>(items: readonly Item[]): Item[] => items.filter((_, at) => !missing.includes(at));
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
      H: measured(now(model.H)),
      R: measured(now(model.R)).map(measured),
      y: measured(columnAt(data.y, row)),
      innovation: measured(columnAt(result.innovation, offset)),
      S: measured(matrixAt(result.innovationCovariance, offset)).map(measured),
      K: matrixAt(result.gain, offset).map(measured),
    };
  }
}
