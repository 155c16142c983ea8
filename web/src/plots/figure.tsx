import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { formatNumber, IconButton } from "../controls/index.ts";
import { Lazy } from "../controls/lazy.tsx";
import { labWords } from "../locales/lab.ts";
import { plotWords } from "../locales/plots.ts";
import type { Label } from "../locales/words.ts";
import { paletteFor } from "../styles/palette.ts";
import type { PlotHost, PlotHostProps } from "./host.ts";
import { paintSwatch, SWATCH } from "./paint.ts";
import type { PictureFormat } from "./save.ts";
import type { TableProps } from "./table.tsx";
import type { LegendEntry, PlotProps, Range } from "./types.ts";

/** Swatches are drawn this finely, which is sharp on any screen. */
const SWATCH_DENSITY = 3;
const PAUSE_MS = 150;
const PICTURE_FORMATS: readonly PictureFormat[] = ["PNG", "SVG"];

const loadTable = (): Promise<typeof import("./table.tsx")> => import("./table.tsx");

export function Swatch({ lab, entry }: PlotHostProps & { entry: LegendEntry }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = paletteFor(lab.dark.value);
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    if (!context) return;
    context.canvas.width = SWATCH.width * SWATCH_DENSITY;
    context.canvas.height = SWATCH.height * SWATCH_DENSITY;
    context.scale(SWATCH_DENSITY, SWATCH_DENSITY);
    paintSwatch(context, palette, entry);
  }, [palette, entry.color, entry.mark]);
  return <canvas class="swatch" ref={canvas} />;
}

/** One sentence of a plot's summary. */
export function describeExtent(lab: PlotHost, label: Label, [low, high]: Range): string {
  if (lab.t(label) === "") return "";
  if (low > high) return lab.t(plotWords.emptySummary, { label });
  return lab.t(plotWords.traceSummary, { label, low: formatNumber(low), high: formatNumber(high) });
}

interface FigureProps extends PlotProps {
  legend: readonly LegendEntry[];
  /** The plot in words. */
  summary: () => string;
  table: Pick<TableProps, "columns" | "from" | "to">;
  children: ComponentChildren;
}

/** Laying out a text is dear, so while the plot keeps changing, its hidden summary waits for a pause. */
function Summary({ text, isShown }: { text: () => string; isShown: boolean }): JSX.Element {
  const last = useRef({ text: "", time: -Infinity }).current;
  const [, refresh] = useState({});
  const isStale = !isShown && performance.now() - last.time < PAUSE_MS;
  if (!isStale) last.text = text();
  last.time = performance.now();
  useLayoutEffect(() => {
    if (!isStale) return;
    const timer = setTimeout(() => {
      last.time = -Infinity;
      refresh({});
    }, PAUSE_MS);
    return () => clearTimeout(timer);
  });
  return <figcaption class={isShown ? "muted small" : "visually-hidden"}>{last.text}</figcaption>;
}

/** What every plot has around its canvas: title, legend, summary, table view and export. */
export function Figure({ lab, name, heading, summary, table, children, ...props }: FigureProps): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const [tabulated, setTabulated] = useState(false);
  const title = lab.t(props.title);
  const legend = props.legend
    .map(({ label, color, mark }) => ({ label: lab.t(label), color, mark }))
    .filter(({ label }) => label !== "");

  async function save(format: PictureFormat): Promise<void> {
    const captions = { title, legend, credit: lab.t(lab.run.peek()?.scenario.credit ?? "") };
    if (figure.current) await (await import("./save.ts")).savePicture(figure.current, format, captions);
  }

  const legendAndTools = useMemo(
    () => (
      <>
        <ul class="legend">
          {legend.map((entry, index) => (
            <li key={index}>
              <Swatch lab={lab} entry={entry} />
              {entry.label}
            </li>
          ))}
        </ul>
        <div class="plot-tools">
          <IconButton
            icon="table"
            label={lab.t(plotWords.showTable, { title })}
            pressed={tabulated}
            onClick={() => setTabulated(!tabulated)}
          />
          {PICTURE_FORMATS.map((format) => (
            <button
              key={format}
              type="button"
              class="quiet format"
              title={lab.t(plotWords.savePicture, { format, title })}
              aria-label={lab.t(plotWords.savePicture, { format, title })}
              onClick={() => save(format).catch(() => lab.notify(labWords.loadFailed))}
            >
              {format}
            </button>
          ))}
        </div>
      </>
    ),
    [JSON.stringify(legend), title, tabulated, lab.language.value],
  );

  return (
    <figure class="plot" data-plot={name} aria-label={title} ref={figure}>
      <div class="plot-head">
        <div class="plot-title">{heading ?? title}</div>
        {legendAndTools}
      </div>
      {children}
      {tabulated && <Lazy lab={lab} load={loadTable} props={{ lab, title, ...table }} />}
      <Summary text={summary} isShown={tabulated} />
    </figure>
  );
}

export interface Reading {
  entry: LegendEntry;
  text: string;
}

interface ReadOutProps extends PlotHostProps {
  heading: string;
  readings: readonly Reading[];
  /** The pointer's place in the plotting area, and that area's width. */
  left: number;
  width: number;
}

/** The values under the pointer, on whichever side of it has more room. */
export function ReadOut({ lab, heading, readings, left, width }: ReadOutProps): JSX.Element {
  const offset = `max(-10px, min(${Math.min(left, width - left) + 14}px, 100% - 230px))`;
  return (
    <div class="read-out" style={left < width / 2 ? { left: offset } : { right: offset }} aria-hidden="true">
      <strong>{heading}</strong>
      {readings.map(({ entry, text }, index) => (
        <div key={index}>
          <Swatch lab={lab} entry={entry} />
          <span>{lab.t(entry.label)}</span>
          <b>{text}</b>
        </div>
      ))}
    </div>
  );
}
