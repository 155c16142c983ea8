export type { Color } from "../styles/palette.ts";
export { TimePlot } from "./time-plot.tsx";
export type { Band, Ellipse, Ellipses, Level, Mark, Trace, XyTrace } from "./types.ts";
export { XyPlot } from "./xy-plot.tsx";
