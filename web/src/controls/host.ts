import type { Label, Values } from "../locales/words.ts";

/** What a control needs of the lab that it is shown in. */
export interface ControlHost {
  /** The text in the present language. */
  t(label: Label, values?: Values): string;
}

export interface ControlHostProps {
  lab: ControlHost;
}
