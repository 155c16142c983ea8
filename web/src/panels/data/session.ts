import { signal } from "@preact/signals";
import {
  FilterlabError,
  type Identification,
  type Model,
  type StructuralModel,
  validate,
} from "../../api/index.ts";
import type { Recording } from "../../data/recording.ts";
import { note, refusal } from "../../data/refusal.ts";
import {
  type Columns,
  recordingOf,
  type Selection,
  type SelectOptions,
  selectColumns,
} from "../../data/select.ts";
import type { Note, Reading, Table } from "../../data/types.ts";
import { kindOf } from "../../kinds/index.ts";
import type { Lab } from "../../lab/types.ts";
import { dataWords } from "../../locales/data.ts";
import { identifyArguments } from "../../scenario/identify-arguments.ts";
import { dataFor } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { withParts } from "../../scenario/with-parts.ts";
import { type CallOptions, callInWorker } from "../../worker/pool.ts";
import { MOST_MEASUREMENTS } from "./column-choice.tsx";
import {
  type FileSource,
  fileSource,
  foundScenario,
  keptScenario,
  startingScenario,
} from "./file-scenario.ts";
import { guessColumns, hasColumns, measuredColumns, type Needs, tidied } from "./guess-columns.ts";
import { readInWorker } from "./read.ts";
import {
  FITTED_ROWS,
  type Fitter,
  isUneven,
  type Starter,
  startingModel,
  suitsData,
} from "./starting-model.ts";

/** Enough rows to tell whether the present model suits a file. */
const TRIAL_ROWS = 500;
/** A fit that shrinks R by more than this has found no noise at all. */
const COLLAPSE = 1e-4;

export type ModelChoice = Starter | "found" | "present";

/** What the user has chosen. */
export interface Choices {
  file: File;
  reading: Reading;
  /** Both are guessed once the table is read. */
  columns?: Columns;
  model?: ModelChoice;
}

/** The choices, and what came of them. */
export interface Loaded extends Choices {
  table?: Table;
  notes: Note[];
  fault?: FilterlabError;
  /** What the search for a model came to. */
  found?: Identification;
  /** What was handed to the lab, by which the panel knows whether the lab still shows it. */
  opened?: { recording: Recording; model: Model };
}

function needsOf(model: Model): Needs {
  const { y, u, v } = validate(model);
  return { y, input: u + v };
}

function isMet({ y, input = [] }: Columns, needs: Needs): boolean {
  return y.length === needs.y && input.length === needs.input;
}

function asFault(error: unknown): FilterlabError {
  if (error instanceof FilterlabError) return error;
  throw error;
}

/** A fault in the times still leaves an estimate to show, against row numbers. */
function select(
  table: Table,
  columns: Columns,
  reading: SelectOptions,
): Selection & { fault?: FilterlabError } {
  try {
    return selectColumns(table, columns, reading);
  } catch (error) {
    const untimed = selectColumns(table, { ...columns, time: undefined });
    return {
      ...untimed,
      notes: untimed.notes.filter(({ code }) => code !== "time-unread"),
      fault: asFault(error),
    };
  }
}

/** A file on its way into one lab. It outlives the panel, which may be closed and opened again. */
export class Session {
  readonly loaded = signal<Loaded | undefined>(undefined);
  readonly #lab: Lab;
  /** The scenario whose model "present" means: the last one that was not made here. */
  #kept: Scenario;

  constructor(lab: Lab) {
    this.#lab = lab;
    this.#kept = lab.scenario.peek();
  }

  /** The source of a scenario that came without its data. */
  get awaited(): FileSource | undefined {
    const { source } = this.#lab.scenario.value;
    return source.kind === "file" && !this.#lab.recording.value ? source : undefined;
  }

  /** A starting model that the user has edited is theirs, and is no longer fitted anew. */
  get modelChoice(): ModelChoice {
    const { model = "found", opened } = this.loaded.value ?? {};
    return opened && opened.model !== this.#lab.scenario.value.model ? "present" : model;
  }

  load(file: File, options: CallOptions): Promise<void> {
    this.#kept = this.#lab.scenario.peek();
    // A model that was found for the last file says nothing about this one.
    const model =
      this.loaded.peek()?.opened && this.modelChoice === "found" && !this.awaited ? "found" : undefined;
    return this.#apply({ file, reading: this.awaited?.reading ?? {}, model, notes: [] }, options);
  }

  /** Draws one of the models that the search tried. */
  choose(model: StructuralModel): void {
    const loaded = this.loaded.peek();
    if (!loaded?.opened) return;
    this.#lab.edit(withParts(this.#lab.scenario.peek(), model));
    this.loaded.value = { ...loaded, opened: { ...loaded.opened, model } };
  }

  async change(change: Partial<Choices>, options: CallOptions): Promise<void> {
    const loaded = this.loaded.peek();
    if (!loaded) return;
    const model = loaded.model && this.modelChoice;
    if (model === "present" || !loaded.opened) this.#kept = this.#lab.scenario.peek();
    const table = change.reading ? undefined : loaded.table;
    // Another sheet has other columns, and its names on another line.
    const isOtherSheet = change.reading && change.reading.sheet !== loaded.reading.sheet;
    const fresh = isOtherSheet && {
      columns: undefined,
      reading: { ...change.reading, headerLine: undefined },
    };
    await this.#apply(
      { ...loaded, model, ...change, ...fresh, table, notes: [], fault: undefined, found: undefined },
      options,
    );
  }

  /** Reads, chooses, fits and opens. A refusal is kept beside all that was done before it. */
  async #apply(next: Loaded, options: CallOptions): Promise<void> {
    try {
      const table = next.table ?? (await readInWorker(next.file, next.reading, options));
      Object.assign(next, { table, notes: table.notes });
      next.model ??= await this.#guessModel(table, next.reading, options);
      next.columns = this.#columnsFor(table, next);
      await this.#open(next, table, next.columns, options);
    } catch (error) {
      next.fault = asFault(error);
    }
    options.signal?.throwIfAborted();
    this.loaded.value = next;
  }

  get #earlierColumns(): Columns | undefined {
    const { source } = this.#kept;
    return source.kind === "file" ? source.columns : undefined;
  }

  /** The present model stays if it was waiting for this file, or if it explains the file. */
  async #guessModel(table: Table, reading: Reading, { signal }: CallOptions): Promise<ModelChoice> {
    const { model, lesson } = this.#kept;
    if (this.awaited && hasColumns(table, this.awaited.columns)) return "present";
    if (lesson) return "found";
    try {
      const columns = guessColumns(table, needsOf(model), this.#earlierColumns);
      const { y, input, sd, time } = recordingOf(select(table, columns, reading));
      const head = (values: Float64Array): Float64Array => values.slice(0, TRIAL_ROWS);
      const axis = time && { ...time, values: head(time.values) };
      const data = dataFor(model, { y: y.map(head), u: input?.map(head), sd: sd?.map(head), axis });
      return suitsData(await callInWorker("estimate", [model, data], { signal })) ? "present" : "found";
    } catch (error) {
      if (error instanceof FilterlabError) return "found";
      throw error;
    }
  }

  #columnsFor(table: Table, next: Loaded): Columns {
    const { columns, model } = next;
    if (model === "found") {
      const wanted = columns && hasColumns(table, columns) ? columns : measuredColumns(table);
      if (wanted.y.length > MOST_MEASUREMENTS)
        next.notes = [
          ...next.notes,
          note("some-columns", dataWords.someColumns, { count: MOST_MEASUREMENTS }),
        ];
      if (wanted.y.length > 0) return tidied(wanted, MOST_MEASUREMENTS);
    }
    const earlier = columns ?? this.#earlierColumns;
    const needs = model === "present" ? needsOf(this.#kept.model) : { y: columns?.y.length || 1, input: 0 };
    const guessed = guessColumns(table, needs, earlier);
    if (isMet(guessed, needs) || (model !== "present" && guessed.y.length > 0)) return guessed;
    // With no column of numbers, choosing any column brings out why it has none.
    if (model !== "present") return { y: [`#${table.columns.length}`] };
    const found = guessed.y.length + (guessed.input?.length ?? 0);
    throw refusal("y", "shape", dataWords.tooFewColumns, { count: needs.y + needs.input, found });
  }

  #followsTime(choice: ModelChoice | undefined, { time }: Recording): boolean {
    const { model } = this.#kept;
    return time !== undefined && (choice === "present" ? kindOf(model).takesTime(model) : isUneven(time));
  }

  async #open(next: Loaded, table: Table, columns: Columns, options: CallOptions): Promise<void> {
    const plain = select(table, columns, next.reading);
    const timed = this.#followsTime(next.model, plain.recording);
    const selection = timed ? select(table, columns, { ...next.reading, timed }) : plain;
    Object.assign(next, { notes: [...next.notes, ...selection.notes], fault: selection.fault });
    // Times that fall cannot label a plot. A model that follows them is still handed them, and refuses them.
    const falls = selection.notes.some(({ code }) => code === "time-descending");
    const recording = falls && !timed ? { ...selection.recording, time: undefined } : recordingOf(selection);
    const source = fileSource(
      next.file.name,
      { ...columns, time: recording.time && columns.time },
      next.reading,
    );
    const scenario =
      next.model === "found"
        ? await this.#found(next, recording, selection.names.y, source, options)
        : next.model === "level" || next.model === "trend"
          ? await this.#fitted(next, next.model, recording, source, options)
          : keptScenario(this.#kept, source, table);
    options.signal?.throwIfAborted();
    this.#lab.open(scenario, recording);
    next.opened = { recording, model: scenario.model };
  }

  /** Where no model can be found, as for two rows, a level is still drawn. */
  async #found(
    next: Loaded,
    recording: Recording,
    names: string[],
    source: FileSource,
    options: CallOptions,
  ): Promise<Scenario> {
    try {
      next.found = await callInWorker("identify", identifyArguments(recording, names), options);
      return foundScenario(next.found.model, source, next.table as Table);
    } catch (error) {
      next.notes = [...next.notes, note("not-found", dataWords.notFound, { cause: asFault(error).text })];
      const { input: _, ...columns } = source.columns;
      return this.#fitted(next, "level", recording, { ...source, columns }, options);
    }
  }

  async #fitted(
    next: Loaded,
    starter: Starter,
    recording: Recording,
    source: FileSource,
    { signal }: CallOptions,
  ): Promise<Scenario> {
    let isCollapsed = false;
    const fit: Fitter = async (start, data, free) => {
      const { model, parameters } = await callInWorker("fit", [start, data, { free }], { signal });
      isCollapsed ||= parameters.some((own) => own.field === "R" && own.value < COLLAPSE * own.start);
      return model as typeof start;
    };
    const { model, guessed } = await startingModel(starter, recording, fit);
    const guesses = guessed.map((channel) =>
      note("not-fitted", dataWords.notFitted, { name: source.columns.y[channel] ?? "" }),
    );
    const isPart = (recording.y[0]?.length ?? 0) > FITTED_ROWS;
    next.notes = [
      ...next.notes,
      ...guesses,
      ...(isCollapsed ? [note("collapsed", dataWords.collapsed)] : []),
      ...(kindOf(model).takesTime(model) ? [note("follows-time", dataWords.followsTime)] : []),
      ...(isPart ? [note("fitted-on-part", dataWords.fittedOnPart, { rows: FITTED_ROWS })] : []),
    ];
    return startingScenario(model, source, next.table as Table);
  }
}

const sessions = new WeakMap<Lab, Session>();

export function sessionOf(lab: Lab): Session {
  const session = sessions.get(lab) ?? new Session(lab);
  sessions.set(lab, session);
  return session;
}
