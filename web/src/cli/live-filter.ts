import {
  createEstimator,
  type Estimate,
  type Estimator,
  FilterlabError,
  type Forecast,
  type Row,
  type Warning,
} from "../api/index.ts";
import { calendarScale } from "../data/calendar.ts";
import { DAY } from "../data/dates.ts";
import type { Source } from "../data/live/reader.ts";
import type { LiveSample } from "../data/live/samples.ts";
import type { TimeAxis } from "../data/recording.ts";
import { findGrid } from "../data/time-grid.ts";
import { stateNames } from "../export/column-names.ts";
import { type CsvColumn, csvChunks, dateFormat, estimateColumns, timeColumn } from "../export/csv.ts";
import { kindOf } from "../kinds/index.ts";
import { tableWords } from "../locales/table.ts";
import { fill } from "../locales/words.ts";
import { extendedAxis, inModelUnit, reachFor } from "../scenario/times.ts";
import type { Setup } from "./job.ts";
import type { Terminal } from "./terminal.ts";

/** How many of the last times show whether they follow the calendar. */
const RECENT_TIMES = 64;
const NO_ROWS = new Float64Array();

export interface LiveOutputs {
  signal?: boolean;
  names?: boolean;
  forecast?: number;
}

/** Rows as a result with a series a channel, which has the traces of the row `like`. */
function asEstimate(rows: readonly Row[], like: Row): Estimate {
  const traces = Object.entries(like).flatMap(([name, channels]) => {
    if (!Array.isArray(channels)) return [];
    const seriesOf = (_: unknown, channel: number): Float64Array =>
      new Float64Array(rows.map((row) => row[name as "x"][channel] as number));
    return [[name, channels.map(seriesOf)]];
  });
  return Object.fromEntries(traces);
}

/** Runs the estimator on samples, and prints its rows as `run` prints those of a file. */
export class LiveFilter {
  readonly #setup: Setup;
  readonly #outputs: LiveOutputs;
  readonly #terminal: Terminal;
  readonly #estimator: Estimator;
  /** The text of each warning that has been given, by its code. */
  readonly #warned = new Map<string, string>();
  readonly #steps: number;
  #source?: Source;
  #rows: Row[] = [];
  /** Those of the rows not yet printed, which a smoother may still hold. */
  readonly #times: number[] = [];
  #recentTimes: number[] = [];
  #lastPrinted?: Row;
  #finestTime = 0;

  constructor(setup: Setup, outputs: LiveOutputs, terminal: Terminal) {
    this.#setup = setup;
    this.#outputs = outputs;
    this.#terminal = terminal;
    this.#estimator = createEstimator(setup.model, { signal: outputs.signal });
    this.#steps = outputs.forecast && this.#canForecast() ? outputs.forecast : 0;
  }

  get unprinted(): number {
    return this.#rows.length;
  }

  step({ line, y, input, sd, time }: LiveSample, source: Source): void {
    const { model, shape } = this.#setup;
    this.#source = source;
    const axis = time === undefined ? undefined : this.#axis([time]);
    try {
      const row = this.#estimator.step({
        y,
        ...(input.length > 0 && { [shape.v > 0 ? "v" : "u"]: input }),
        ...(sd && { sd }),
        ...(axis && { time: kindOf(model).takesTime(model) ? inModelUnit(model, axis)[0] : time }),
      });
      if (row) this.#rows.push(row);
    } catch (error) {
      if (!(error instanceof FilterlabError)) throw error;
      throw new FilterlabError(error.path, error.code, fill(tableWords.onLine, { line, cause: error.text }));
    }
    if (time === undefined) return;
    this.#times.push(time);
    if (this.#recentTimes.push(time) > RECENT_TIMES) this.#recentTimes.shift();
  }

  /** Prints the finished rows, and waits while the reader of the output is behind. */
  async print(forecast?: Forecast): Promise<void> {
    const rows = this.#rows;
    this.#rows = [];
    this.#warn(this.#estimator.warningDetails.filter(({ code }) => !this.#warned.has(code)));
    const like = rows.at(-1) ?? this.#lastPrinted;
    if (!like || (rows.length === 0 && !forecast)) return;
    const chunks = csvChunks(this.#columns(asEstimate(rows, like), forecast));
    const header = chunks.next().value;
    if (!this.#lastPrinted) await this.#terminal.write(header);
    this.#lastPrinted = like;
    for (const chunk of chunks) await this.#terminal.write(chunk);
  }

  /** Prints the rows that a smoother still holds, and then the forecast if it is wanted. */
  async finish(withForecast: boolean): Promise<void> {
    let forecast: Forecast | undefined;
    try {
      if (withForecast && this.#steps > 0 && this.#source)
        forecast = this.#estimator.forecast(
          reachFor(this.#setup.model, this.#steps, this.#axis(this.#recentTimes)),
        );
    } finally {
      this.#rows = this.#rows.concat(this.#estimator.finish());
      await this.print(forecast);
      // A warning that counts something now has its final count.
      this.#warn([...this.#estimator.warningDetails, ...(forecast?.warningDetails ?? [])]);
    }
  }

  /** The header depends on it, so it must be known at the start. Other refusals are for want of rows. */
  #canForecast(): boolean {
    try {
      this.#estimator.forecast(1);
    } catch (error) {
      if (!(error instanceof FilterlabError)) throw error;
      if (error.code !== "unsolvable") return true;
      this.#terminal.warn(error.text);
      return false;
    }
    return true;
  }

  #axis(times: readonly number[]): TimeAxis | undefined {
    const time = this.#source?.samples.time;
    return (
      time && { values: new Float64Array(times), dates: time.dates, secondsPerUnit: time.secondsPerUnit }
    );
  }

  #warn(warnings: readonly Warning[]): void {
    for (const { code, text } of warnings) {
      if (this.#warned.get(code) === text.en) continue;
      // Calendar months count as even steps.
      const axis = code === "uneven-time" && this.#axis(this.#recentTimes);
      if (axis && calendarScale(axis) && findGrid(axis).absent === 0) continue;
      this.#warned.set(code, text.en);
      this.#terminal.warn(text);
    }
  }

  #columns(result: Estimate, forecast?: Forecast): CsvColumn[] {
    const { model, shape } = this.#setup;
    const { names, samples } = this.#source as Source;
    const own = this.#outputs.names
      ? { ...names, x: stateNames(model, result.x.length, names.y) }
      : undefined;
    const none = Array.from({ length: shape.y }, () => NO_ROWS);
    const notYet: Forecast = {
      x: [],
      variance: [],
      y: none,
      yVariance: none,
      warnings: [],
      warningDetails: [],
    };
    const columns = estimateColumns(
      model,
      { ...result, forecast: this.#steps > 0 ? (forecast ?? notYet) : undefined },
      own,
    );
    const recent = this.#axis(this.#recentTimes);
    if (!recent) return columns;
    const ahead = forecast ? extendedAxis(model, recent, forecast).values.subarray(recent.values.length) : [];
    const values = new Float64Array([...this.#times.splice(0, result.x[0]?.length), ...ahead]);
    const time = timeColumn({ ...recent, values }, samples.time?.name || "time", columns);
    return [recent.dates ? { ...time, format: (seconds) => this.#date(seconds) } : time, ...columns];
  }

  /** A date is written as finely as the finest so far. */
  #date(seconds: number): string {
    const fineness = (time: number): number => (time % 1 ? 2 : time % DAY ? 1 : 0);
    if (fineness(seconds) > fineness(this.#finestTime)) this.#finestTime = seconds;
    return dateFormat([this.#source?.samples.finestTime ?? 0, this.#finestTime])(seconds);
  }
}
