// Reads a table or a log whose lines are still arriving, in constant memory.

import { FilterlabError } from "../../api/error.ts";
import { fileWords } from "../../locales/files.ts";
import { liveWords } from "../../locales/live.ts";
import { isComment } from "../cells.ts";
import { excerpt, note, refusal } from "../refusal.ts";
import type { Selection } from "../select.ts";
import { checkOptions } from "../table.ts";
import type { Note } from "../types.ts";
import { Clock } from "./clock.ts";
import { LiveLines } from "./lines.ts";
import { isSettled, type LiveOptions, type Opening, readOpening } from "./opening.ts";
import { type CellRow, type LiveRows, liveRows } from "./rows.ts";
import { type LiveSample, Samples } from "./samples.ts";

/** The most that is kept while the layout is in doubt. Then it is taken as it stands, or refused. */
const OPENING = { lines: 100, characters: 3e5 };
/** The opening's notes that hold for the whole input. The others are raised row by row. */
const LASTING =
  /^(?:one-column|two-columns|preamble|no-header|numbered-header|units|short-header|decimal|thousands)$/;

export interface Source {
  names: Selection["names"];
  samples: Pick<Samples, "time" | "finestTime">;
}

interface Running {
  rows: LiveRows;
  samples: Samples;
  clock?: Clock;
}

export class LiveReader {
  /** Why the lines so far give no row. */
  doubt?: FilterlabError;
  /** What the first lines showed, once they have. */
  source?: Source;
  #running?: Running;
  readonly #options: LiveOptions;
  readonly #onNote: (note: Note) => void;
  readonly #lines: LiveLines;
  readonly #told = new Set<string>();
  #first: string[] = [];
  readonly #held = { lines: 0, characters: 0 };
  #count = 0;

  constructor(options: LiveOptions, onNote: (note: Note) => void) {
    checkOptions(options);
    this.#options = options;
    this.#onNote = onNote;
    this.#lines = new LiveLines(options.encoding, (note) => {
      if (options.strict) throw new FilterlabError("file", "limit", note.text);
      onNote(note);
    });
  }

  get hasLine(): boolean {
    return this.#count > 0;
  }

  *push(bytes: Uint8Array): Generator<LiveSample> {
    for (const line of this.#lines.push(bytes)) yield* this.#addLine(line);
    this.#tellOnce(this.#running?.rows.notes() ?? []);
  }

  /** If the input was `interrupted`, a line without its end is not whole, and having no rows is no fault. */
  *end(interrupted: boolean): Generator<LiveSample> {
    const text = excerpt(this.#lines.unfinished);
    if (!interrupted) for (const line of this.#lines.end()) yield* this.#addLine(line);
    else if (text) this.#onNote(note("cut-last", liveWords.cutLast, { text }));
    if (!this.#running && this.#first.some((line) => line.trim())) yield* this.#tryOpening(true);
    if (!this.#running && interrupted) return;
    if (!this.#running) throw refusal("file", "empty", fileWords.empty);
    const { rows, clock } = this.#running;
    yield* this.#samplesOf(rows.end(), this.#running);
    yield* clock?.end() ?? [];
    this.#tellOnce(rows.notes(), true);
  }

  *#addLine(text: string): Generator<LiveSample> {
    this.#count += 1;
    if (this.#running) {
      const rows = this.#running.rows.add(this.#count, text);
      if (this.#options.strict) this.#running.rows.checkGarbled();
      yield* this.#samplesOf(rows, this.#running);
      return;
    }
    this.#first.push(text);
    const { headerLine = 0 } = this.#options;
    const isFilled = text.trim() !== "" && !isComment(text) && this.#count > headerLine;
    this.#held.lines += Number(isFilled);
    this.#held.characters += text.length + 1;
    const isFull = this.#held.lines >= OPENING.lines || this.#held.characters > OPENING.characters;
    if (isFull || isFilled) yield* this.#tryOpening(isFull);
  }

  *#tryOpening(isLastTry: boolean): Generator<LiveSample> {
    let opening: Opening;
    try {
      opening = readOpening(this.#first, this.#options);
      this.doubt = undefined;
    } catch (error) {
      if (isLastTry || !(error instanceof FilterlabError)) throw error;
      this.doubt = error;
      return;
    }
    if (isLastTry || isSettled(opening, this.#options)) yield* this.#start(opening);
  }

  *#start(opening: Opening): Generator<LiveSample> {
    const [options, [first = ""]] = [this.#options, this.#first];
    if (opening.lines[0] !== first)
      this.#onNote(note("cut-first", liveWords.cutFirst, { text: excerpt(first) }));
    this.#tellOnce(
      [...opening.table.notes, ...opening.selection.notes].filter(({ code }) => LASTING.test(code)),
    );
    const rows = liveRows(opening, options);
    const samples = new Samples(opening, options, this.#onNote);
    const clock = samples.time && new Clock({ ...options, isClock: samples.time.isClock }, this.#onNote);
    const found = opening.lines.flatMap((text, at) => rows.add(at + 1, text));
    for (const row of found) samples.learn(row);
    this.#running = { rows, samples, clock };
    this.source = { names: opening.selection.names, samples };
    this.#first = [];
    yield* this.#samplesOf(found, this.#running);
  }

  *#samplesOf(rows: readonly CellRow[], { samples, clock }: Running): Generator<LiveSample> {
    for (const row of rows) {
      const sample = samples.read(row);
      if (sample && clock) yield* clock.add(sample);
      else if (sample) yield sample;
    }
  }

  /** Lines are a footer only if nothing follows them. */
  #tellOnce(notes: readonly Note[], hasEnded = false): void {
    for (const note of notes) {
      if (this.#told.has(note.code) || (note.code === "footer" && !hasEnded)) continue;
      this.#told.add(note.code);
      this.#onNote(note);
    }
  }
}
