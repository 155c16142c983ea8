/** A role, or a place in the categorical series. */
export type Color = "truth" | "measurement" | "estimate" | "muted" | "bad" | "good" | number;

/** What a canvas is painted with. It cannot read CSS variables without forcing a layout. */
export interface Palette extends Record<Exclude<Color, number>, string> {
  surface: string;
  text: string;
  axis: string;
  grid: string;
  series: readonly string[];
}

const LIGHT: Palette = {
  surface: "#ffffff",
  text: "#182033",
  axis: "#566076",
  grid: "#e9ecf2",
  truth: "#182033",
  measurement: "#d9730d",
  estimate: "#2457d6",
  muted: "#7b859a",
  bad: "#c22b3a",
  good: "#13795b",
  series: ["#0b8f7a", "#b5359c", "#8a6d00", "#6f4bd8", "#0f86b3", "#c8482b"],
};

const DARK: Palette = {
  surface: "#171c28",
  text: "#e7ebf4",
  axis: "#a2acc1",
  grid: "#272e3f",
  truth: "#e7ebf4",
  measurement: "#f2a349",
  estimate: "#76a5ff",
  muted: "#8590a7",
  bad: "#ff8791",
  good: "#5ed3a8",
  series: ["#3fd0b6", "#ee86d8", "#dcc451", "#b29bff", "#5cc8f2", "#ff9273"],
};

export const FONT = 'Inter, system-ui, "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif';

export function paletteFor(dark: boolean): Palette {
  return dark ? DARK : LIGHT;
}

export function ink(palette: Palette, color: Color): string {
  if (typeof color !== "number") return palette[color];
  return palette.series[color % palette.series.length] ?? palette.muted;
}
