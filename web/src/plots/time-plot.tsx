import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { formatNumber } from "../controls/format.ts";
import { plotWords } from "../locales/plots.ts";
import { timeQuantity, withUnit } from "../scenario/labels.ts";
import { getAt } from "../scenario/paths.ts";
import type { Run } from "../scenario/run.ts";
import { paletteFor } from "../styles/palette.ts";
import { type AxesSpec, formatDate, ticksFor } from "./axes.ts";
import { Chart, useArea } from "./chart.tsx";
import { describeExtent, Figure, type Reading } from "./figure.tsx";
import { paintBand, paintBeyond, paintLevel, paintTag } from "./paint.ts";
import { paintTrace } from "./paint-trace.ts";
import { usePrepared } from "./prepare.ts";
import { project } from "./projection.ts";
import { clamp, decades, finestStep, rowsWithin, shownRange, steady, union } from "./ranges.ts";
import { useStillAxes } from "./still-axes.tsx";
import type { Path, Surface } from "./surface.ts";
import { at, bucketSize, extent, nearestRow, thin } from "./thin.ts";
import { TimeOverlay } from "./time-overlay.tsx";
import type {
  Annotation,
  Band,
  Column,
  LegendEntry,
  Level,
  PlotProps,
  Range,
  Style,
  Trace,
  Values,
} from "./types.ts";

/** A vague prior makes a band huge at first, so this share of the record has no say in the axis. */
const SETTLING = 0.1;
/** In px. */
const NOTE_ROOM = 13;
const NO_RANGE: Range = [Infinity, -Infinity];
const BUCKETS_A_PIXEL = 0.8;
/** Points are drawn one by one up to this many a bucket. */
const POINTS_A_BUCKET = 8;

export interface TimePlotProps extends PlotProps {
  traces: readonly Trace[];
  bands?: readonly Band[];
  levels?: readonly Level[];
  /** Ascending. Left out, the plot has the run's time axis, zoom, cursor and playhead. */
  x?: Values;
  logY?: boolean;
  /** Leaves the time ticks to the plot below. */
  sharedX?: boolean;
  annotation?: Annotation;
}

function pathOf(x: Values, y: Values | number, [from, to]: Range, buckets: number): Path {
  const values = typeof y === "number" ? x : y;
  return {
    x,
    y,
    rows: thin(values, from, to, buckets),
    bucket: bucketSize(Math.min(to, values.length) - from, buckets),
  };
}

function tracePath(x: Values, { values, mark }: Trace, rows: Range, buckets: number): Path {
  const oneByOne = mark === "points" && rows[1] - rows[0] <= POINTS_A_BUCKET * buckets;
  return pathOf(x, values, rows, oneByOne ? Infinity : buckets);
}

function levelEntry({ label, color = "muted" }: Level): LegendEntry & Style {
  return { label: label ?? "", color, mark: label ? "dashed" : "line" };
}

/** The first rows of a predictor show only its prior, which says nothing of where the data lie. */
function rowsOfPrior(run?: Run): number {
  const lag = Number(getAt(run?.scenario.model, "lag"));
  return run && lag < 0 ? run.estimate.x.length - lag : 0;
}

/** The vertical range that shows the traces, whose extents are given, the levels, and the bands once settled. */
function valueRange(
  props: TimePlotProps,
  extents: readonly Range[],
  x: Values,
  [from, to]: Range,
  height: number,
  start: number,
): Range {
  const { traces, bands = [], levels = [], logY } = props;
  const floor = logY ? 0 : -Infinity;
  const settled = Math.floor(x.length * SETTLING);
  const rows: Range = [Math.max(from, to > 2 * settled ? settled : 0, to > start ? start : 0), to];
  const edges = [...bands.flatMap(({ lower, upper }) => [lower, upper]), ...levels.map(({ value }) => value)];
  if (traces.some(({ mark }) => mark === "stems")) edges.push(0);
  const all = union([
    ...extents,
    props.annotation?.y ?? NO_RANGE,
    ...edges.map((edge) => extent(edge, typeof edge === "number" ? [0] : thin(edge, ...rows, 64), floor)),
  ]);
  if (logY) return decades(all);
  const [low, high] = steady(all);
  // The axis's note is written at the top, where it needs room.
  const room = NOTE_ROOM / Math.max(NOTE_ROOM, height - NOTE_ROOM);
  return ticksFor([low, high]).note ? [low, high + (high - low) * room] : [low, high];
}

/** The values of one row, as the read-out and the table show them. */
function readersOf(
  { lab, traces, bands = [] }: TimePlotProps,
  [low, high]: Range,
): (Column & { entry: LegendEntry })[] {
  // Values that differ only far behind their first digit, as latitudes do, need more digits.
  const shared = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  const digits = 5 + clamp(shared || 0, 0, 9);
  const text = (values: Values | number, row: number): string => formatNumber(at(values, row), digits);
  return [
    ...traces.map((trace) => ({ entry: trace, text: (row: number) => text(trace.values, row) })),
    ...bands.map((band) => ({
      entry: { ...band, mark: "band" as const },
      text: (row: number) => `${text(band.lower, row)} … ${text(band.upper, row)}`,
    })),
  ]
    .map((reader) => ({ ...reader, label: lab.t(reader.entry.label) }))
    .filter(({ label }) => label !== "");
}

/** The plot with no values, while a long series of it is being prepared. */
function useDrawable(props: TimePlotProps): TimePlotProps {
  const { traces, bands = [] } = props;
  const edges = bands.flatMap(({ lower, upper }) => [lower, upper]);
  const shown = usePrepared([...traces.flatMap(({ values, onAxis = values }) => [values, onAxis]), ...edges]);
  return {
    ...props,
    traces: traces.map((trace) => ({
      ...trace,
      values: shown(trace.values),
      onAxis: trace.onAxis && shown(trace.onAxis),
    })),
    bands: bands.map((band) => ({ ...band, lower: shown(band.lower), upper: shown(band.upper) })),
  };
}

/** Series against time, or against any ascending `x`. */
export function TimePlot(given: TimePlotProps): JSX.Element {
  const props = useDrawable(given);
  const { lab, title, traces, bands = [], levels = [], logY, sharedX, height, annotation } = props;
  const own = {
    zoom: useSignal<Range | undefined>(undefined),
    cursor: useSignal<number | undefined>(undefined),
  };
  const selection = useSignal<Range | undefined>(undefined);
  const heldRange = useSignal<Range | undefined>(undefined);
  const run = props.x ? undefined : lab.run.value;
  const { zoom, cursor } = run ? lab : own;
  const times = props.x ?? run?.plotTime.values ?? [];
  const dates = run?.time.dates;
  const xLabel = lab.t(props.xLabel ?? (run ? withUnit(timeQuantity(run.scenario)) : "x"));
  const yLabel = props.yLabel ? lab.t(props.yLabel) : undefined;
  const axes: AxesSpec = { palette: paletteFor(lab.dark.value), xLabel, yLabel, dates, logY, sharedX };
  const [holder, area] = useArea(axes);

  const xRange = union([shownRange(times, zoom.value), annotation?.x ?? NO_RANGE]);
  const rows = rowsWithin(times, xRange);
  const buckets = Math.max(100, Math.ceil(area.width * BUCKETS_A_PIXEL));
  const paths = traces.map((trace) => tracePath(times, trace, rows, buckets));
  const extents = paths.map((path) => extent(path.y, path.rows, logY ? 0 : -Infinity));
  const prior = rowsOfPrior(run);
  const reached = traces.map(({ values, onAxis, color }, index) => {
    const from = color !== "measurement" && color !== "truth" && prior < rows[1] ? prior : 0;
    if (!onAxis && from <= rows[0]) return extents[index] as Range;
    const counted = onAxis ?? values;
    return extent(counted, thin(counted, Math.max(from, rows[0]), rows[1], 64), logY ? 0 : -Infinity);
  });
  const [[yRange], refit] = useStillAxes<[Range]>(
    lab,
    run && [lab.t(title), xRange, area.height, logY, traces.some(({ values }) => values.length === 0)],
    [valueRange(props, reached, times, rows, area.height, prior)],
    [union([...reached, annotation?.y ?? NO_RANGE])],
  );
  const projection = project(area, xRange, heldRange.value ?? yRange, logY);

  const playhead = annotation?.lastRow ?? (run && lab.playhead.value);
  const played: Range = playhead === undefined ? rows : [rows[0], Math.min(rows[1], playhead + 1)];
  function paint(surface: Surface): void {
    const edge = (values: Values | number): Path => pathOf(times, values, played, buckets);
    for (const { lower, upper, color } of bands) paintBand(surface, edge(lower), edge(upper), color);
    for (const level of levels) paintLevel(surface, level.value, levelEntry(level));
    let tags = 0;
    traces.forEach((trace, index) => {
      const path = (played === rows && paths[index]) || tracePath(times, trace, played, buckets);
      paintTrace(surface, path, trace);
      if (trace.onAxis) paintBeyond(surface, path, trace.color);
      if (trace.tag) paintTag(surface, path, trace.tag, trace.color, tags++);
    });
    annotation?.paint(surface);
  }

  const dateStep = dates ? finestStep(times) : 0;
  const timeText = (row: number): string =>
    dates ? formatDate(at(times, row), dateStep) : formatNumber(at(times, row), 10);
  const readers = readersOf(props, yRange);
  const describe = (row: number): { heading: string; readings: Reading[] } => ({
    heading: lab.t(plotWords.reading, { label: xLabel, value: timeText(row) }),
    readings: readers.map(({ entry, text }) => ({ entry, text: text(row) })),
  });
  const first = nearestRow(times, xRange[0]);
  const last = nearestRow(times, xRange[1]);
  const summary = (): string =>
    [
      lab.t(plotWords.timeSummary, { title, axis: xLabel, from: timeText(first), to: timeText(last) }),
      ...extents.map((range, index) => describeExtent(lab, traces[index]?.label ?? "", range)),
    ].join(" ");

  return (
    <Figure
      {...props}
      legend={[
        ...readers.map(({ entry }) => entry),
        ...levels.map(levelEntry),
        ...(annotation?.legend ?? []),
      ]}
      summary={summary}
      table={{ columns: [{ label: xLabel, text: timeText }, ...readers], from: first, to: last + 1 }}
    >
      <Chart holder={holder} axes={axes} projection={projection} height={height} paint={paint}>
        {times.length > 0 && (
          <TimeOverlay
            lab={lab}
            title={lab.t(title)}
            view={{ times, traces, projection, zoom, cursor, selection, heldRange }}
            describe={describe}
          />
        )}
        {refit}
      </Chart>
    </Figure>
  );
}
