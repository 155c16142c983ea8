import type { ReadonlySignal, Signal } from "@preact/signals";
import type { Estimate, FilterlabError, Model, Series, Simulation } from "../api/index.ts";
import type { Label, Language, Values } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";

export interface TimeAxis {
  /** One value a row; seconds since 1970 UTC if `dates`. */
  values: Float64Array;
  dates: boolean;
}

/** The chosen columns of a user's file. */
export interface Recording {
  y: Series;
  input?: Series;
  time?: TimeAxis;
}

/** A scenario, worked out. */
export interface Run {
  scenario: Scenario;
  /** What the estimators saw, dragged measurements included. */
  data: Simulation["data"];
  time: TimeAxis;
  /** Absent for real data. */
  simulation?: Simulation;
  estimate: Estimate;
  compared: { label: Label; model: Model; estimate: Estimate }[];
}

/** The state of one lab. A control changes the scenario and nothing else. */
export interface Lab {
  readonly scenario: ReadonlySignal<Scenario>;
  /** The values of a `file` source, kept out of the scenario so that no link holds them unasked. */
  readonly recording: ReadonlySignal<Recording | undefined>;
  /** The last run that succeeded. */
  readonly run: ReadonlySignal<Run | undefined>;
  /** Why the present scenario has no run. */
  readonly refusal: ReadonlySignal<FilterlabError | undefined>;
  /** The row that play, pause and step have reached; undefined shows the whole record. */
  readonly playhead: Signal<number | undefined>;
  readonly language: Signal<Language>;
  readonly theme: Signal<"auto" | "light" | "dark">;
  /** The parts of the interface that the host page or a lesson hides. */
  readonly hidden: Signal<ReadonlySet<string>>;
  /** Replaces the scenario. Successive edits of one `gesture` are undone together. */
  edit(scenario: Scenario, gesture?: string): void;
  /** Replaces the scenario and its recording, and resets zoom and playhead. It can be undone. */
  open(scenario: Scenario, recording?: Recording): void;
  /** Shows a message that leaves the work alone. */
  notify(message: Label): void;
  /** The text in the present language. */
  t(label: Label, values?: Values): string;
  /** Stops all work and frees what the lab holds. */
  dispose(): void;
}

export interface LabProps {
  lab: Lab;
}
