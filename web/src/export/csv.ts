import type { Estimate, Model, Series } from "../api/index.ts";
import type { TimeAxis } from "../data/recording.ts";
import { hasParts, kindOf } from "../kinds/index.ts";
import { joined, placedAfter } from "../scenario/rows.ts";
import type { Run } from "../scenario/run.ts";
import { type OwnNames, scenarioNames, traceName, withDistinctNames } from "./column-names.ts";
import { signalColumns } from "./signal-columns.ts";

export const ROWS_A_CHUNK = 4096;
const BYTE_ORDER_MARK = "\ufeff";

export interface CsvColumn {
  name: string;
  values: ArrayLike<number>;
  /** The values are seconds since 1970 UTC. */
  dates?: boolean;
  /** How to write a value, where these values alone do not settle that. */
  format?: (value: number) => string;
}

/** A cell that a spreadsheet shows as text: it never starts a formula, whatever the separator. */
export function textCell(text: string): string {
  const inert = text.replace(/(^|[,;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g, "$1'").replace(/^(?=\s)/, "'");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The shortest digits that read back as the same number. A gap is an empty cell, and `Infinity` stays a word. */
function numberCell(value: number): string {
  return Number.isNaN(value) ? "" : String(value);
}

/** ISO 8601, as long as the column's finest value needs. */
export function dateFormat(values: ArrayLike<number>): (seconds: number) => string {
  const allMultiplesOf = (step: number): boolean =>
    Array.prototype.every.call(values, (seconds: number) => !(seconds % step));
  const unused = allMultiplesOf(86400) ? /T.*/ : allMultiplesOf(1) ? /\.000/ : undefined;
  return (seconds) => {
    const date = new Date(Math.round(seconds * 1000));
    if (Number.isNaN(date.getTime())) return numberCell(seconds);
    return unused ? date.toISOString().replace(unused, "") : date.toISOString();
  };
}

/** The header and then the rows, in pieces, so that a long table is never one string. */
export function* csvChunks(columns: readonly CsvColumn[]): Generator<string> {
  yield `${columns.map((column) => textCell(column.name)).join(",")}\n`;
  const writers = columns.map(({ values, dates, format = dates ? dateFormat(values) : numberCell }) => {
    return (row: number): string => format(values[row] ?? Number.NaN);
  });
  const rows = Math.max(0, ...columns.map((column) => column.values.length));
  for (let start = 0; start < rows; start += ROWS_A_CHUNK) {
    const lines = Array.from({ length: Math.min(ROWS_A_CHUNK, rows - start) }, (_, offset) =>
      writers.map((write) => write(start + offset)).join(","),
    );
    yield `${lines.join("\n")}\n`;
  }
}

function channelsOf(trace: string, series: Series = [], names?: OwnNames): CsvColumn[] {
  return series.map((values, channel) => ({ name: traceName(trace, channel, names), values }));
}

/** A forecast's own columns: a mark on its rows, and the measurements that it expects there. */
function forecastColumns({ x, forecast }: Estimate, names?: OwnNames): CsvColumn[] {
  if (!forecast) return [];
  const rows = x[0]?.length ?? 0;
  const after = (series: Series): Series => series.map((values) => placedAfter(rows, values));
  return [
    { name: "forecast", values: new Uint8Array(rows + (forecast.x[0]?.length ?? 0)).fill(1, rows) },
    ...channelsOf("yForecast", after(forecast.y), names),
    ...channelsOf("yForecastVariance", after(forecast.yVariance), names),
  ];
}

/**
 * `x1`, `x2`, …, then `variance1`, …, `innovation1`, …, the traces that the model's kind exports, and what a gate
 * or an option adds. A forecast carries `x` and `variance` on. `names` replace the numbers.
 */
export function estimateColumns(model: Model, estimate: Estimate, names?: OwnNames): CsvColumn[] {
  const own = Object.entries(kindOf(model).traces).flatMap(([name, use]) =>
    use === "exported" ? [name] : [],
  );
  const carriedOn = (trace: "x" | "variance"): Series =>
    estimate[trace].map((values, state) => joined(values, estimate.forecast?.[trace][state]));
  const others = new Set([
    "innovation",
    "innovationVariance",
    ...own,
    "signal",
    "signalVariance",
    "rejected",
  ]);
  return withDistinctNames([
    ...channelsOf("x", carriedOn("x"), names),
    ...channelsOf("variance", carriedOn("variance"), names),
    ...[...others].flatMap((trace) =>
      channelsOf(trace, estimate[trace as keyof Estimate] as Series | undefined, names),
    ),
    ...forecastColumns(estimate, names),
  ]);
}

/** The time under the user's name for it, unless another column has that name. */
export function timeColumn(time: TimeAxis, name: string, others: readonly CsvColumn[]): CsvColumn {
  const taken = others.some((column) => column.name.toLowerCase() === name.toLowerCase());
  return { name: taken ? "time" : name, values: time.values, dates: time.dates };
}

/** Everything that a run drew: time, data, truth, the estimate and those compared with it. */
export function runColumns({ scenario, data, plotTime, simulation, estimate, compared }: Run): CsvColumn[] {
  const names = scenarioNames(scenario, estimate.x.length);
  const { model } = scenario;
  // A file's signal is given back in the file's own units, as it is drawn.
  const signal = names && hasParts(model) && signalColumns(model, data.y, estimate, names.y, true);
  const columns = withDistinctNames([
    ...(signal || channelsOf("y", data.y, names)),
    ...channelsOf("input", data.u ?? data.v, names),
    ...channelsOf("sd", data.sd, names),
    ...channelsOf("truth", simulation?.truth),
    ...(signal
      ? channelsOf("innovation", estimate.innovation, names)
      : estimateColumns(model, estimate, names)),
    ...(signal ? channelsOf("innovationVariance", estimate.innovationVariance, names) : []),
    ...compared.flatMap(({ label, estimate: other }) => {
      const { x, variance } = other;
      const prefix = typeof label === "string" ? label : label.en;
      // A model with another number of states has other states.
      const shared = x.length === estimate.x.length ? names : undefined;
      const own =
        signal && other.signal
          ? [
              ...channelsOf("signal", other.signal, names),
              ...channelsOf("signalVariance", other.signalVariance, names),
            ]
          : [...channelsOf("x", x, shared), ...channelsOf("variance", variance, shared)];
      return own.map((column) => ({ ...column, name: `${prefix} ${column.name}` }));
    }),
  ]);
  const timeName = scenario.source.kind === "file" ? scenario.source.columns.time : undefined;
  return [timeColumn(plotTime, timeName ?? "time", columns), ...columns];
}

/** A file to download. The byte-order mark makes Excel read it as UTF-8. */
export function csvBlob(columns: readonly CsvColumn[]): Blob {
  return new Blob([BYTE_ORDER_MARK, ...csvChunks(columns)], { type: "text/csv;charset=utf-8" });
}
