import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useWhenSeen } from "../controls/on-screen.ts";
import { scaleOf, watchPlacement } from "../controls/placement.ts";
import { useSize } from "../controls/size.ts";
import { type AxesSpec, marginsOf } from "./axes.ts";
import { type Canvases, createCanvases, type Picture } from "./canvases.ts";
import type { Area } from "./projection.ts";
import { clamp } from "./ranges.ts";

/** Finer canvases would take more memory than they are worth. */
const LARGEST_SCALE = 4;

/** Follows the size of the element that holds a chart, and gives the plotting area within it. */
export function useArea(axes: AxesSpec): [RefObject<HTMLDivElement | null>, Area] {
  const [holder, size] = useSize<HTMLDivElement>();
  const { top, right, bottom, left } = marginsOf(axes);
  return [
    holder,
    { width: Math.max(0, size.width - left - right), height: Math.max(0, size.height - top - bottom) },
  ];
}

/** How much finer than the screen a canvas must be, to stay sharp on a slide that is scaled up. */
function useScale(holder: RefObject<HTMLDivElement | null>): number {
  const [scale, setScale] = useState(1);
  useLayoutEffect(() => {
    const element = holder.current;
    if (!element) return;
    const control = new AbortController();
    const measure = (): void => setScale(clamp(Math.round(100 * scaleOf(element)) / 100, 1, LARGEST_SCALE));
    watchPlacement([element], measure, control.signal);
    return () => control.abort();
  }, []);
  return scale;
}

interface ChartProps extends Picture {
  holder: RefObject<HTMLDivElement | null>;
  height?: number;
  /** Laid over the plotting area. */
  children: ComponentChildren;
}

/** A canvas with axes, whose marks are painted afresh at every render. */
export function Chart(props: ChartProps): JSX.Element {
  const { holder, axes, projection, height, children } = props;
  const { top, right, bottom, left } = marginsOf(axes);
  const parent = useRef<HTMLDivElement>(null);
  const plot = useRef<Canvases | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const whenSeen = useWhenSeen(holder);
  const scale = useScale(holder);
  const visible = projection.width > 0 && projection.height > 0;

  useLayoutEffect(() => {
    plot.current = parent.current && visible ? createCanvases(parent.current, latest, scale) : undefined;
    return () => plot.current?.destroy();
  }, [visible, scale, axes.palette, axes.xLabel, axes.yLabel, axes.dates, axes.logY]);

  useLayoutEffect(() => whenSeen(() => plot.current?.repaint()));

  return (
    <div class="chart" ref={holder} style={{ height: height === undefined ? undefined : `${height}px` }}>
      <div class="chart-canvas" ref={parent} aria-hidden="true" />
      <div class="chart-area" style={{ inset: `${top}px ${right}px ${bottom}px ${left}px` }}>
        {children}
      </div>
    </div>
  );
}
