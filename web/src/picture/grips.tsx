/** The handles of the picture, for the pointer and the keyboard alike. */
import type { JSX } from "preact";
import { scaleOf } from "../controls/placement.ts";
import { clamp } from "../plots/ranges.ts";
import { classOf, type TermName } from "./terms.ts";
import type { WhatIf } from "./what-if.ts";

export type Point = readonly [number, number];

/** One press of an arrow key, in px. */
const NUDGE = 6;
/** A shape that is narrower than this, in px, is stretched as if it were this wide. */
const LEAST_LEVER = 12;
const WIDTHS = [0.001, 1000] as const;

const ARROWS: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export interface Grip {
  term: TermName;
  label: string;
  value: number;
  text: string;
  /** In px of the drawing. */
  at: Point;
  /** The direction in which its value grows. Left out, it moves freely. */
  along?: Point;
  /** The changes that a move by so many px makes. */
  moved: (by: Point) => WhatIf;
}

export interface Handling {
  whatIf: WhatIf;
  onChange: (whatIf: WhatIf) => void;
  onHold: (isHeld: boolean) => void;
}

export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1];

/** A list of shifts, with more added at some places. */
export function shifted(shifts: readonly number[] = [], ...added: [index: number, by: number][]): number[] {
  const length = Math.max(shifts.length, ...added.map(([index]) => index + 1));
  return Array.from({ length }, (_, index) =>
    Number(((shifts[index] ?? 0) + (added.find(([at]) => at === index)?.[1] ?? 0)).toPrecision(6)),
  );
}

/** A width's factor, once a handle that is `lever` px from the centre has been pulled outwards by `pull` px. */
export function stretched(factor: number | undefined, lever: number, pull: number): number {
  const ratio = Math.max(0.05, 1 + pull / Math.max(lever, LEAST_LEVER));
  return Number(clamp((factor ?? 1) * ratio, ...WIDTHS).toPrecision(4));
}

/** Starts a drag of `grip`, by its handle or by the shape that it belongs to. */
export function takeHold(event: PointerEvent, grip: Grip, { whatIf, onChange, onHold }: Handling): void {
  const element = event.currentTarget as HTMLElement;
  const drawing = element.closest<HTMLElement>(".picture-drawing");
  if (event.button !== 0 || !drawing) return;
  const scale = scaleOf(drawing);
  const control = new AbortController();
  // The drawing outlasts the shapes in it, so it takes the pointer.
  drawing.setPointerCapture(event.pointerId);
  onHold(true);
  drawing.addEventListener(
    "pointermove",
    ({ clientX, clientY }) =>
      onChange({
        ...whatIf,
        ...grip.moved([(clientX - event.clientX) / scale, (clientY - event.clientY) / scale]),
      }),
    control,
  );
  const release = (): void => {
    control.abort();
    onHold(false);
  };
  for (const name of ["pointerup", "pointercancel"]) drawing.addEventListener(name, release, control);
}

export function Handle({ grip, handling }: { grip: Grip; handling: Handling }): JSX.Element {
  const { term, label, value, text, at, along } = grip;
  function press(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (!arrow || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const [across, down] = along ?? arrow;
    const size = NUDGE * (event.shiftKey ? 4 : 1) * (along ? arrow[0] - arrow[1] : 1);
    handling.onChange({ ...handling.whatIf, ...grip.moved([across * size, down * size]) });
  }
  return (
    <div
      class={`grip ${term.endsWith("Spread") ? "widens" : "moves"} ${classOf(term)}`}
      style={{ left: `${at[0]}px`, top: `${at[1]}px` }}
      role="slider"
      tabIndex={0}
      title={label}
      aria-label={label}
      aria-valuenow={value}
      aria-valuemin={Math.min(0, 2 * value)}
      aria-valuemax={Math.max(1, 2 * value)}
      aria-valuetext={text}
      onPointerDown={(event) => takeHold(event, grip, handling)}
      onKeyDown={press}
    />
  );
}
