import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { formatNumber } from "../controls/format.ts";
import { plotWords } from "../locales/plots.ts";
import type { Label } from "../locales/words.ts";
import { paletteFor } from "../styles/palette.ts";
import type { AxesSpec } from "./axes.ts";
import { Chart, useArea } from "./chart.tsx";
import { describeExtent, Figure, ReadOut } from "./figure.tsx";
import { paintEllipse } from "./paint.ts";
import { paintTrace } from "./paint-trace.ts";
import { usePrepared } from "./prepare.ts";
import { type Area, type Projection, project } from "./projection.ts";
import { drawable, steady, union } from "./ranges.ts";
import { useStillAxes } from "./still-axes.tsx";
import type { Path, Surface } from "./surface.ts";
import { at, extent, merged, thin } from "./thin.ts";
import type { Ellipses, LegendEntry, PlotProps, Range, XyTrace } from "./types.ts";

/** A path of more than twice this many points is thinned. */
const BUCKETS = 400;
/** How near a point the pointer must be to read it, in px. */
const REACH = 30;

export interface XyPlotProps extends PlotProps {
  traces: readonly XyTrace[];
  ellipses?: readonly Ellipses[];
  /** One unit has the same length on both axes. */
  equal?: boolean;
  /** The rows of the run that are in view. The playhead then ends the traces, and the cursor marks the last. */
  linked?: Range;
}

/** Keeps the extremes of both coordinates. */
function pathOf(trace: XyTrace, [from, to]: Range): XyTrace & Path {
  return { ...trace, rows: merged(thin(trace.y, from, to, BUCKETS), thin(trace.x, from, to, BUCKETS)) };
}

function equalised({ width, height }: Area, x: Range, y: Range): [Range, Range] {
  const unit = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
  const widened = ([low, high]: Range, length: number): Range =>
    drawable([(low + high - unit * length) / 2, (low + high + unit * length) / 2]);
  return [widened(x, width), widened(y, height)];
}

interface OverlayProps extends XyPlotProps {
  paths: readonly Path[];
  projection: Projection;
}

function XyOverlay({
  lab,
  traces,
  paths,
  projection,
  linked,
  xLabel = "x",
  yLabel = "y",
}: OverlayProps): JSX.Element {
  const { px, py, width, height } = projection;
  const [near, setNear] = useState<{ trace: number; row: number }>();
  const trace = traces.at(near?.trace ?? -1);
  const row = near?.row ?? (linked ? lab.cursor.value : undefined) ?? -1;
  const x = at(trace?.x ?? [], row);
  const y = at(trace?.y ?? [], row);

  const isInView = px(x) >= 0 && px(x) <= width && py(y) >= 0 && py(y) <= height;

  function point(found?: typeof near): void {
    setNear(found);
    if (linked) lab.cursor.value = found?.row;
  }

  function hover({ offsetX, offsetY }: PointerEvent): void {
    let found: typeof near;
    let least = REACH;
    paths.forEach((path, index) => {
      for (const each of path.rows) {
        const distance = Math.hypot(px(at(path.x, each)) - offsetX, py(at(path.y, each)) - offsetY);
        if (distance < least) [found, least] = [{ trace: index, row: each }, distance];
      }
    });
    point(found);
  }

  const reading = (label: Label, value: number): string =>
    lab.t(plotWords.reading, { label, value: formatNumber(value, 5) });
  return (
    <div class="plot-overlay" onPointerMove={hover} onPointerDown={hover} onPointerLeave={() => point()}>
      {isInView && <div class="plot-marker" style={{ left: `${px(x)}px`, top: `${py(y)}px` }} />}
      {near && trace && (
        <ReadOut
          lab={lab}
          heading={`${reading(xLabel, x)}\n${reading(yLabel, y)}`}
          readings={[{ entry: trace, text: "" }]}
          left={px(x)}
          width={width}
        />
      )}
    </div>
  );
}

/** Paths, points and ellipses in a plane. */
export function XyPlot(props: XyPlotProps): JSX.Element {
  const { lab, title, ellipses = [], equal, linked, height } = props;
  const shown = usePrepared(props.traces.flatMap(({ x, y }) => [x, y]));
  const traces = props.traces.map((trace) => ({ ...trace, x: shown(trace.x), y: shown(trace.y) }));
  const [xLabel, yLabel] = [props.xLabel, props.yLabel].map((label) => (label ? lab.t(label) : undefined));
  const axes: AxesSpec = { palette: paletteFor(lab.dark.value), xLabel, yLabel };
  const [holder, area] = useArea(axes);

  const [from, to] = linked ?? [0, Infinity];
  const whole = traces.map((trace) => pathOf(trace, [from, to]));
  const shapes = ellipses.flatMap((group) => group.shapes);
  const rangeOf = (axis: "x" | "y", spread: "xx" | "yy"): Range => {
    const reach = shapes.flatMap((shape) =>
      [-1, 1].map((side) => shape[axis] + side * Math.sqrt(shape[spread])),
    );
    return steady(union([drawnOn(axis), extent(reach, [...reach.keys()])]));
  };
  const drawnOn = (axis: "x" | "y"): Range => union(whole.map((path) => extent(path[axis], path.rows)));
  const [ranges, refit] = useStillAxes<[Range, Range]>(
    lab,
    linked && [xLabel, yLabel, linked, traces.some(({ x }) => x.length === 0)],
    [rangeOf("x", "xx"), rangeOf("y", "yy")],
    [drawnOn("x"), drawnOn("y")],
  );
  const projection = project(area, ...(equal ? equalised(area, ...ranges) : ranges));

  const playhead = linked ? lab.playhead.value : undefined;
  const paths =
    playhead === undefined ? whole : traces.map((trace) => pathOf(trace, [from, Math.min(to, playhead + 1)]));
  function paint(surface: Surface): void {
    for (const group of ellipses) {
      const reached = group.shapes.filter(({ row = 0 }) => row <= (playhead ?? Infinity));
      for (const shape of reached) paintEllipse(surface, shape, group.color);
    }
    for (const path of paths) paintTrace(surface, path, path);
  }

  const columns = whole.flatMap((path) =>
    (["x", "y"] as const).map((axis) => ({
      label: lab.t(plotWords.coordinate, {
        label: path.label,
        axis: (axis === "x" ? xLabel : yLabel) ?? axis,
      }),
      text: (row: number) => formatNumber(at(path[axis], row), 5),
      range: extent(path[axis], path.rows),
    })),
  );
  const legend: LegendEntry[] = [
    ...traces,
    ...ellipses.map((group) => ({ ...group, mark: "band" as const })),
  ];
  const summary = (): string =>
    [
      lab.t(plotWords.planeSummary, { title }),
      ...columns.map(({ label, range }) => describeExtent(lab, label, range)),
    ].join(" ");

  return (
    <Figure
      {...props}
      legend={legend}
      summary={summary}
      table={{ columns, from, to: Math.min(to, Math.max(0, ...traces.map(({ x }) => x.length))) }}
    >
      <Chart holder={holder} axes={axes} projection={projection} height={height} paint={paint}>
        <XyOverlay {...props} paths={paths} projection={projection} />
        {refit}
      </Chart>
    </Figure>
  );
}
