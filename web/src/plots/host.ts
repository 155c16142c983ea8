import type { ReadonlySignal, Signal } from "@preact/signals";
import type { ControlHost } from "../controls/host.ts";
import type { Label, Language } from "../locales/words.ts";
import type { Run } from "../scenario/run.ts";
import type { Range } from "./types.ts";

/** What a plot needs of the lab that it is shown in. */
export interface PlotHost extends ControlHost {
  /** The last run that succeeded. */
  readonly run: ReadonlySignal<Run | undefined>;
  /** The row that play, pause and step have reached; undefined shows the whole record. */
  readonly playhead: Signal<number | undefined>;
  /** The stretch of time that the linked plots show; undefined shows it all. */
  readonly zoom: Signal<Range | undefined>;
  /** The row that the linked plots point at. */
  readonly cursor: Signal<number | undefined>;
  /** Names the scene in which the axes hold still; undefined lets them follow the data. */
  readonly stillScene: ReadonlySignal<string | undefined>;
  readonly language: Signal<Language>;
  readonly dark: ReadonlySignal<boolean>;
  /** Shows a message that leaves the work alone. */
  notify(message: Label): void;
}

export interface PlotHostProps {
  lab: PlotHost;
}
