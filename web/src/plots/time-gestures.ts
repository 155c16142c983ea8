import type { Signal } from "@preact/signals";
import type { Projection } from "./projection.ts";
import { clamp, rowsWithin, zoomBy, zoomShowing, zoomWithin } from "./ranges.ts";
import { at, nearestRow } from "./thin.ts";
import type { Range, Trace, Values } from "./types.ts";

/** How near a point the pointer must be to take hold of it, in px. */
const REACH = 10;
/** How far the pointer moves before a press counts as a drag, in px. */
const SLACK = 4;
/** One press of the up or down key moves a point by this share of the axis. */
const NUDGE = 1 / 20;

/** What the pointer and the keys act on. */
export interface TimeView {
  times: Values;
  traces: readonly Trace[];
  projection: Projection;
  zoom: Signal<Range | undefined>;
  cursor: Signal<number | undefined>;
  /** The stretch being chosen for zooming, in px. */
  selection: Signal<Range | undefined>;
  /** The vertical range, held still while a point is dragged. */
  heldRange: Signal<Range | undefined>;
}

export interface Point {
  left: number;
  top: number;
}

export interface Drag {
  move(point: Point): void;
  end?(): void;
}

interface Grip {
  trace: Trace;
  row: number;
}

export function timeAt({ x, width }: Projection, left: number): number {
  return x[0] + ((x[1] - x[0]) * left) / width;
}

/** The draggable point that is nearest to the pointer, if one is within reach. */
export function pointNear({ times, traces, projection }: TimeView, { left, top }: Point): Grip | undefined {
  const [from, to] = rowsWithin(times, [timeAt(projection, left - REACH), timeAt(projection, left + REACH)]);
  let nearest: Grip | undefined;
  let least = REACH ** 2;
  for (const trace of traces.filter(({ onDrag }) => onDrag)) {
    for (let row = from; row < to; row++) {
      const square =
        (projection.px(at(times, row)) - left) ** 2 + (projection.py(at(trace.values, row)) - top) ** 2;
      if (square < least) [nearest, least] = [{ trace, row }, square];
    }
  }
  return nearest;
}

function dragPoint({ projection, cursor, heldRange }: TimeView, { trace, row }: Grip): Drag {
  const { y, height } = projection;
  heldRange.value = y;
  cursor.value = row;
  return {
    move: ({ top }) => trace.onDrag?.(row, y[1] - ((y[1] - y[0]) * top) / height),
    end() {
      heldRange.value = undefined;
    },
  };
}

function pan({ times, projection, zoom, cursor }: TimeView, start: Point): Drag {
  cursor.value = undefined;
  return {
    move({ left }) {
      const shift = timeAt(projection, start.left) - timeAt(projection, left);
      zoom.value = zoomWithin(times, [projection.x[0] + shift, projection.x[1] + shift]);
    },
  };
}

function select({ times, projection, zoom, selection }: TimeView, start: Point): Drag {
  return {
    move({ left }) {
      const end = clamp(left, 0, projection.width);
      selection.value = [Math.min(start.left, end), Math.max(start.left, end)];
    },
    end() {
      const [from, to] = selection.peek() ?? [0, 0];
      selection.value = undefined;
      if (to - from > 2 * SLACK)
        zoom.value = zoomWithin(times, [timeAt(projection, from), timeAt(projection, to)]);
    },
  };
}

/** A drag takes its meaning from its first move: up or down moves a point, and sideways zooms or pans. */
export function beginDrag(view: TimeView, start: Point, shiftKey: boolean): Drag {
  const grip = pointNear(view, start);
  let drag: Drag | undefined;
  return {
    move(point) {
      const across = Math.abs(point.left - start.left);
      const down = Math.abs(point.top - start.top);
      if (!drag && Math.max(across, down) >= SLACK) {
        if (grip && down >= across) drag = dragPoint(view, grip);
        else drag = view.zoom.peek() && !shiftKey ? pan(view, start) : select(view, start);
      }
      drag?.move(point);
    },
    end: () => drag?.end?.(),
  };
}

/** Ctrl and the wheel, or a pinch, zooms; a sideways scroll pans. The plain wheel is left to the page. */
export function turnWheel({ times, projection, zoom }: TimeView, event: WheelEvent, { left }: Point): void {
  const range = zoom.peek();
  if (event.ctrlKey || event.metaKey) {
    zoom.value = zoomBy(times, range, Math.exp(clamp(event.deltaY, -40, 40) / 100), timeAt(projection, left));
  } else if (range && Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    const shift = ((range[1] - range[0]) * event.deltaX) / projection.width;
    zoom.value = zoomWithin(times, [range[0] + shift, range[1] + shift]);
  } else return;
  event.preventDefault();
}

export function pressKey({ times, traces, projection, zoom, cursor }: TimeView, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const [from, to] = rowsWithin(times, projection.x);
  const row = cursor.peek() ?? nearestRow(times, projection.x[0]);
  const page = Math.ceil((to - from) / 10);
  const goTo = (wanted: number): void => {
    const next = clamp(wanted, 0, times.length - 1);
    cursor.value = next;
    zoom.value = zoomShowing(times, zoom.peek(), next);
  };
  const scale = (factor: number): void => {
    zoom.value = zoomBy(times, zoom.peek(), factor, at(times, row));
  };
  const nudge = (sign: number): void => {
    const trace = traces.find(({ onDrag, values }) => onDrag && Number.isFinite(at(values, row)));
    if (!trace) return;
    cursor.value = row;
    trace.onDrag?.(row, at(trace.values, row) + sign * NUDGE * (projection.y[1] - projection.y[0]));
  };
  const actions: Record<string, (() => void) | undefined> = {
    ArrowLeft: () => goTo(row - 1),
    ArrowRight: () => goTo(row + 1),
    PageUp: () => goTo(row + page),
    PageDown: () => goTo(row - page),
    Home: () => goTo(0),
    End: () => goTo(times.length),
    ArrowUp: () => nudge(1),
    ArrowDown: () => nudge(-1),
    "+": () => scale(0.5),
    "=": () => scale(0.5),
    "-": () => scale(2),
    "0": () => scale(times.length),
  };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}
