import { liveWords } from "../../locales/live.ts";
import { DAY } from "../dates.ts";
import { note, refusal } from "../refusal.ts";
import type { Note } from "../types.ts";
import type { LiveSample } from "./samples.ts";

/** A time or two that fall are noise. This many in a row are a clock that has started again. */
const MOST_FALLS = 5;
/** Beyond this many, the rows that wait for a time are only counted. */
const MOST_KEPT = 1000;

interface ClockOptions {
  /** The model follows the times, so they must not fall. */
  timed?: boolean;
  strict?: boolean;
  /** They are times of day, with no date. */
  isClock: boolean;
}

/** Gives every sample a time. One that has none waits for the next that has, and is a gap evenly between, as in a file. */
export class Clock {
  readonly #options: ClockOptions;
  readonly #onNote: (note: Note) => void;
  readonly #waiting: LiveSample[] = [];
  #waitingCount = 0;
  #last?: number;
  #step = 0;
  #falls = 0;
  #days = 0;

  constructor(options: ClockOptions, onNote: (note: Note) => void) {
    this.#options = options;
    this.#onNote = onNote;
  }

  *add(sample: LiveSample): Generator<LiveSample> {
    const { line } = sample;
    const time = this.#usable(sample);
    if (!Number.isNaN(time)) {
      const span = time - (this.#last ?? time);
      const rows = this.#waitingCount + 1;
      yield* this.#release(span, rows);
      [this.#last, this.#step, this.#falls] = [time, span / rows, 0];
      yield { ...sample, time };
    } else if (this.#options.strict) {
      throw refusal("time", "cell", liveWords.noTime, { line });
    } else if (this.#last === undefined) {
      this.#onNote(note("too-early", liveWords.tooEarly, { line }));
    } else {
      if (!sample.y.every(Number.isNaN)) this.#onNote(note("time-guessed", liveWords.timeGuessed, { line }));
      if (this.#waitingCount++ < MOST_KEPT)
        this.#waiting.push({ ...sample, y: sample.y.map(() => Number.NaN) });
    }
  }

  /** The rows that still wait go on by the last step. */
  end(): Generator<LiveSample> {
    return this.#release(this.#step, 1);
  }

  #usable({ line, time: written = Number.NaN }: LiveSample): number {
    const { timed, strict, isClock } = this.#options;
    const time = written + this.#days * DAY;
    const fall = (this.#last ?? time) - time;
    if (!timed || !(fall > 0)) return time;
    if (isClock && fall > DAY - 3600 && fall <= DAY) {
      this.#days += 1;
      this.#onNote(note("midnight", liveWords.midnight, { line }));
      return time + DAY;
    }
    if (!strict && ++this.#falls < MOST_FALLS) return Number.NaN;
    throw refusal("time", "order", liveWords.timeFalls, { line });
  }

  *#release(span: number, rows: number): Generator<LiveSample> {
    for (let row = 0; row < this.#waitingCount; row++) {
      const sample = this.#waiting[Math.min(row, MOST_KEPT - 1)] as LiveSample;
      yield { ...sample, time: (this.#last ?? 0) + (span * (row + 1)) / rows };
    }
    this.#waiting.length = 0;
    this.#waitingCount = 0;
  }
}
