/** What opens on demand. A scenario lists the open ones in `view.open`. */
export const PANELS = [
  "model",
  "experiments",
  "diagnostics",
  "step",
  "design",
  "monte-carlo",
  "fit",
  "race",
  "inside",
  "lessons",
  "data",
  "share",
  "names",
  "author",
] as const;

/** What shows unless it is hidden, where the scenario has it. */
export const PLOTS = [
  "estimate",
  "measurements",
  "error",
  "innovations",
  "plane",
  "picture",
  "input",
  "parameters",
  "parts",
] as const;
export const CONTROLS = [
  "toolbar",
  "picker",
  "history",
  "language",
  "theme",
  "title",
  "sliders",
  "playback",
] as const;

/** Everything that a host page or a lesson can hide. */
export const PARTS = [...PANELS, ...PLOTS, ...CONTROLS] as const;

export type Panel = (typeof PANELS)[number];
export type Part = (typeof PARTS)[number];
