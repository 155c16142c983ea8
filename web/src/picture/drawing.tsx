/** What the bell curves and the ellipse are both drawn with. */
import type { JSX } from "preact";
import { formatNumber } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { ticksFor } from "../plots/axes.ts";
import type { Area } from "../plots/projection.ts";
import type { Range } from "../plots/types.ts";
import { FONT } from "../styles/palette.ts";
import type { Handling, Point } from "./grips.tsx";
import type { Scene } from "./scene.ts";
import { classOf, type TermName } from "./terms.ts";

export interface DrawingProps extends LabProps {
  scene: Scene;
  progress: number;
  size: Area;
  /** Of the pictured states, with their units. */
  names: string[];
  /** The name of a measured channel. */
  sensorName: (channel: number) => string;
  truth?: number[];
  isHeld: boolean;
  /** Absent where nothing can be dragged. */
  handling?: Handling;
}

/** A value, to the digits that its standard deviation makes worth reading. */
export function formatBeside(value: number, deviation: number): string {
  const digits = Math.ceil(Math.log10(Math.abs(value) / deviation)) + 2;
  return formatNumber(value, Number.isFinite(digits) ? Math.min(12, Math.max(3, digits)) : 4);
}

/** Round values about `gap` px apart, each with its share of the way along the axis. */
export function ticksOf(
  range: Range,
  length: number,
  gap: number,
): { note: string; ticks: { share: number; text: string }[] } {
  const {
    range: [low, high],
    note,
  } = ticksFor(range);
  const least = ((high - low) * gap) / Math.max(length, gap);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => {
    const value = (first + at) * step;
    return { share: (value - low) / (high - low), text: formatNumber(value, 8) };
  });
  return { note, ticks };
}

export const pathThrough = (points: readonly Point[]): string =>
  `M${points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;

export function Arrow({ from, to, term }: { from: Point; to: Point; term: TermName }): JSX.Element {
  const head = arrowHead(from, to);
  // An arrow of no length still has a place, which is ringed while its term is lit.
  if (!head) return <circle class={`hint pale ${classOf(term)}`} cx={to[0]} cy={to[1]} r={9} />;
  return (
    <g class={`mark arrow ${classOf(term)}`}>
      <path class="shaft" d={pathThrough([from, to])} />
      <path d={pathThrough(head)} />
    </g>
  );
}

/** The two barbs and the tip between them. An arrow too short to see has none. */
export function arrowHead([fromX, fromY]: Point, [x, y]: Point): Point[] | undefined {
  const length = Math.hypot(x - fromX, y - fromY);
  if (!(length > 2)) return undefined;
  const [across, down] = [x - fromX, y - fromY].map((part) => (part * Math.min(6, length)) / length) as [
    number,
    number,
  ];
  return [
    [x - across - down * 0.6, y - down + across * 0.6],
    [x, y],
    [x - across + down * 0.6, y - down - across * 0.6],
  ];
}

let ruler: CanvasRenderingContext2D | null | undefined;

/** How wide a shape's name is, in px. */
export function widthOf(text: string): number {
  ruler ??= document.createElement("canvas").getContext("2d");
  if (ruler) ruler.font = `600 12.5px ${FONT}`;
  return ruler?.measureText(text).width ?? 0;
}
