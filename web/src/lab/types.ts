import type { ReadonlySignal, Signal } from "@preact/signals";
import type { FilterlabError } from "../api/index.ts";
import type { Recording } from "../data/recording.ts";
import type { Label, Language } from "../locales/words.ts";
import type { PlotHost } from "../plots/host.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Panel } from "./parts.ts";

export type Theme = "auto" | "light" | "dark";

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
export interface Lab extends PlotHost {
  readonly scenario: ReadonlySignal<Scenario>;
  /** The scenario's `view`. A plot reads this, so that it is not drawn again while a new run is awaited. */
  readonly view: ReadonlySignal<Scenario["view"]>;
  /** The values of a `file` source, kept out of the scenario so that no link holds them unasked. */
  readonly recording: ReadonlySignal<Recording | undefined>;
  /** Why the present scenario has no run. Its `path` starts at the scenario: `"model.R"`. */
  readonly refusal: ReadonlySignal<FilterlabError | undefined>;
  /** The fraction done of a run that is in a worker. */
  readonly progress: ReadonlySignal<number | undefined>;
  /** The present scenario's run was cancelled. */
  readonly cancelled: ReadonlySignal<boolean>;
  readonly theme: Signal<Theme>;
  /** A file or text that was dropped or pasted. The panel that takes it sets this back to undefined. */
  readonly incoming: Signal<File | string | undefined>;
  /** What `notify` last said, until it is dismissed. */
  readonly message: Signal<Label | undefined>;
  /** Counts the calls of `open`, for whatever starts afresh with a new scenario. */
  readonly opened: Signal<number>;
  readonly canUndo: ReadonlySignal<boolean>;
  readonly canRedo: ReadonlySignal<boolean>;
  readonly root: ShadowRoot;
  /** The lab is the whole page, and not part of someone else's. */
  readonly standalone: boolean;
  readonly hiddenByHost: Signal<ReadonlySet<string>>;
  /** The parts of the interface that the host page or a lesson hides. */
  readonly hidden: ReadonlySignal<ReadonlySet<string>>;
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
  /** Stops all work and frees what the lab holds. */
  dispose(): void;
}

export interface LabProps {
  lab: Lab;
}
