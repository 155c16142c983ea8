import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { plotWords } from "../locales/plots.ts";
import { type Reading, ReadOut } from "./figure.tsx";
import type { PlotHostProps } from "./host.ts";
import { at, nearestRow } from "./thin.ts";
import {
  beginDrag,
  type Drag,
  type Point,
  pointNear,
  pressKey,
  type TimeView,
  timeAt,
  turnWheel,
} from "./time-gestures.ts";

interface OverlayProps extends PlotHostProps {
  title: string;
  view: TimeView;
  describe: (row: number) => { heading: string; readings: Reading[] };
}

/** The part of a time plot that takes the pointer and the keys. To a screen reader it is a slider over the rows. */
export function TimeOverlay({ lab, title, view, describe }: OverlayProps): JSX.Element {
  const { times, traces, projection, zoom, cursor, selection } = view;
  const element = useRef<HTMLDivElement>(null);
  const drag = useRef<Drag | undefined>(undefined);
  const [active, setActive] = useState(false);
  const [overPoint, setOverPoint] = useState(false);
  const row = Math.min(cursor.value ?? 0, times.length - 1);
  const left = projection.px(at(times, row));
  const inView = cursor.value !== undefined && left >= -1 && left <= projection.width + 1;
  const { heading, readings } = describe(row);
  const chosen = selection.value;
  const keys = traces.some(({ onDrag }) => onDrag) ? plotWords.keysWithDrag : plotWords.keys;

  function pointOf({ clientX, clientY }: MouseEvent | Touch): Point {
    const box = element.current?.getBoundingClientRect() ?? new DOMRect();
    // A slide show scales the page, and the pointer's pixels with it.
    const scale = box.width / projection.width || 1;
    return { left: (clientX - box.left) / scale, top: (clientY - box.top) / scale };
  }

  function hover(point: Point): void {
    const near = pointNear(view, point);
    cursor.value = near?.row ?? nearestRow(times, timeAt(projection, point.left));
    setOverPoint(near !== undefined);
    setActive(true);
  }

  function release(): void {
    drag.current?.end?.();
    drag.current = undefined;
  }

  function leave(): void {
    cursor.value = undefined;
    setActive(false);
  }

  return (
    <div
      ref={element}
      class="plot-overlay"
      data-grip={overPoint ? "point" : zoom.value && "pan"}
      role="slider"
      tabIndex={0}
      aria-label={title}
      aria-description={lab.t(keys)}
      aria-valuemin={0}
      aria-valuemax={times.length - 1}
      aria-valuenow={row}
      aria-valuetext={[heading, ...readings.map(({ entry, text }) => `${lab.t(entry.label)} ${text}`)].join(
        "; ",
      )}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        hover(pointOf(event));
        drag.current = beginDrag(view, pointOf(event), event.shiftKey);
      }}
      onPointerMove={(event) => (drag.current ? drag.current.move(pointOf(event)) : hover(pointOf(event)))}
      onPointerUp={release}
      onPointerCancel={() => {
        release();
        leave();
      }}
      onPointerLeave={(event) => event.pointerType !== "touch" && leave()}
      onTouchStart={(event) => {
        // A finger on a point drags it; anywhere else it scrolls the page.
        const touch = event.touches[0];
        if (touch && times.length < projection.width && pointNear(view, pointOf(touch)))
          event.preventDefault();
      }}
      onDblClick={() => (zoom.value = undefined)}
      onWheel={(event) => turnWheel(view, event, pointOf(event))}
      onKeyDown={(event) => {
        setActive(true);
        if (event.key === "Escape") leave();
        else pressKey(view, event);
      }}
      onBlur={leave}
    >
      {chosen && (
        <div class="plot-selection" style={{ left: `${chosen[0]}px`, width: `${chosen[1] - chosen[0]}px` }} />
      )}
      {inView && <div class="plot-cursor" style={{ left: `${left}px` }} />}
      {inView && active && !chosen && !view.heldRange.value && (
        <ReadOut lab={lab} heading={heading} readings={readings} left={left} width={projection.width} />
      )}
      <span class="plot-keys" aria-hidden="true">
        {lab.t(keys)}
      </span>
    </div>
  );
}
