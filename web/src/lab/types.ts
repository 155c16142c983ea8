import type { ReadonlySignal, Signal } from "@preact/signals";
import type { Estimate, FilterlabError, Model, Series, Simulation, Warning } from "../api/index.ts";
import type { Label, Language, Values } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Panel } from "./parts.ts";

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

/** A scenario, worked out. An edit that changes no number keeps `data`, `simulation` and `estimate`. */
export interface Run {
  scenario: Scenario;
  recording?: Recording;
  /** What the estimators saw, dragged measurements included. */
  data: Simulation["data"];
  time: TimeAxis;
  /** Absent for real data. */
  simulation?: Simulation;
  estimate: Estimate;
  compared: { label: Label; model: Model; estimate: Estimate }[];
  /** Of the simulation, the estimate and the comparisons. */
  warnings: Warning[];
}

export type Theme = "auto" | "light" | "dark";

/** The least and the greatest value of an interval. */
export type Range = readonly [number, number];

export interface LabOptions {
  /** Left out, the opening lesson. */
  scenario?: Scenario;
  recording?: Recording;
  /** Left out, the browser's. */
  language?: Language;
  theme?: Theme;
  /** Names from `parts.ts`. */
  hidden?: Iterable<string>;
  /** The lab is the whole page, so it gives the page its heading and landmarks. */
  standalone?: boolean;
}

/** The state of one lab. A control changes the scenario and nothing else. */
export interface Lab {
  readonly scenario: ReadonlySignal<Scenario>;
  /** The values of a `file` source, kept out of the scenario so that no link holds them unasked. */
  readonly recording: ReadonlySignal<Recording | undefined>;
  /** The last run that succeeded. */
  readonly run: ReadonlySignal<Run | undefined>;
  /** Why the present scenario has no run. Its `path` starts at the scenario: `"model.R"`. */
  readonly refusal: ReadonlySignal<FilterlabError | undefined>;
  /** The row that play, pause and step have reached; undefined shows the whole record. */
  readonly playhead: Signal<number | undefined>;
  /** The fraction done of a run that is in a worker. */
  readonly progress: ReadonlySignal<number | undefined>;
  /** The present scenario's run was cancelled. */
  readonly cancelled: ReadonlySignal<boolean>;
  /** The stretch of time that the linked plots show; undefined shows it all. */
  readonly zoom: Signal<Range | undefined>;
  /** The row that the linked plots point at. */
  readonly cursor: Signal<number | undefined>;
  readonly language: Signal<Language>;
  readonly theme: Signal<Theme>;
  readonly dark: ReadonlySignal<boolean>;
  /** A file or text that was dropped or pasted. The panel that takes it sets this back to undefined. */
  readonly incoming: Signal<File | string | undefined>;
  /** What `notify` last said, until it is dismissed. */
  readonly message: Signal<Label | undefined>;
  /** Counts the calls of `open`, for whatever starts afresh with a new scenario. */
  readonly opened: Signal<number>;
  readonly canUndo: ReadonlySignal<boolean>;
  readonly canRedo: ReadonlySignal<boolean>;
  readonly root: ShadowRoot;
  /** The parts of the interface that the host page or a lesson hides. */
  readonly hidden: Signal<ReadonlySet<string>>;
  /** Replaces the scenario. Successive edits of one `gesture` are undone together. */
  edit(scenario: Scenario, gesture?: string): void;
  /** Replaces the scenario and its recording, and resets zoom and playhead. It can be undone. */
  open(scenario: Scenario, recording?: Recording): void;
  undo(): void;
  redo(): void;
  /** Stops the run that is in a worker. */
  cancel(): void;
  /** Starts a cancelled run again. */
  resume(): void;
  /** Changes what is looked at, which is no step to undo. */
  setView(change: Scenario["view"]): void;
  isOpen(panel: Panel): boolean;
  setOpen(panel: Panel, open: boolean): void;
  /** Adds a style sheet to the shadow root, once. It needs no `unsafe-inline`. */
  addStyles(css: string): void;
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
