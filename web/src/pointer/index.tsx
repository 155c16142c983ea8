import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { FilterlabError } from "../api/index.ts";
import { formatNumber, Notice, Toggle } from "../controls/index.ts";
import { scaleOf } from "../controls/placement.ts";
import { useSize } from "../controls/size.ts";
import { asRefusal } from "../lab/runner.ts";
import type { RunProps } from "../lab/stage/index.tsx";
import { plotWords } from "../locales/plots.ts";
import { pointerWords as words } from "../locales/pointer.ts";
import { Swatch } from "../plots/figure.tsx";
import { paintMarks } from "../plots/marks.ts";
import { project } from "../plots/projection.ts";
import type { LegendEntry } from "../plots/types.ts";
import { paletteFor } from "../styles/palette.ts";
import { paintTrail, paintTunnel, TUNNEL_REACH } from "./paint.ts";
import styles from "./pointer.css?inline";
import { exampleTrail, Steering } from "./steering.ts";
import {
  type Point,
  positionStates,
  SAMPLES_A_SECOND,
  type Sample,
  scoresOf,
  TRAIL,
  Tracker,
} from "./tracker.ts";

const LEGEND: LegendEntry[] = [
  { label: words.you, color: "truth" },
  { label: plotWords.measurement, color: "measurement", mark: "points" },
  { label: plotWords.estimate, color: "estimate" },
  { label: words.ellipse, color: "estimate", mark: "band" },
];
/** After a stall, such as a hidden tab, no more than this many samples are made up. */
const MOST_OVERDUE = 4;

/** Calls `onTick` at the sampling rate, and `onFrame` after each frame's ticks. Gives the function that stops it. */
function startClock(onTick: () => void, onFrame: () => void): () => void {
  const period = 1000 / SAMPLES_A_SECOND;
  let due = performance.now();
  let frame = requestAnimationFrame(function advance(now) {
    frame = requestAnimationFrame(advance);
    if (now < due) return;
    for (due = Math.max(due, now - MOST_OVERDUE * period); due <= now; due += period) onTick();
    onFrame();
  });
  return () => cancelAnimationFrame(frame);
}

/** Opens what was measured as a record, on which every panel works. */
function openAsData(
  { lab, run: { scenario } }: RunProps,
  samples: readonly Sample[],
  plane: [number, number],
): void {
  const y = [0, 1].map((axis) =>
    Float64Array.from(samples, ({ measured }) => measured?.[axis] ?? Number.NaN),
  );
  const { preset: _, question: __, lesson: ___, ...kept } = scenario;
  const source = { kind: "file" as const, name: "trail", columns: { y: ["across", "up"] } };
  lab.open({ ...kept, title: words.keptTitle, source, view: { plane } }, { y });
}

/** A pad on which the scenario's filter follows the pointer through the scenario's noise. It moves only while it is used. */
export default function PointerPad({ lab, run }: RunProps): JSX.Element {
  lab.addStyles(styles);
  const { scenario, estimate, data } = run;
  const [pad, size] = useSize<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const steering = useMemo(() => new Steering(), []);
  const [hasTunnel, setTunnel] = useState(false);
  const [isRunning, setRunning] = useState(false);
  /** Counts the student's trails. Trail 0 is the example. */
  const [trail, setTrail] = useState(0);
  const [failure, setFailure] = useState<{ tracker: Tracker; error: FilterlabError }>();
  const [, redraw] = useState({});
  const latest = useRef<{ trail: number; samples: readonly Sample[] }>({ trail, samples: [] });

  // A change of the model filters the same trail again, with the same draw of the noise.
  const made = useMemo(() => {
    let tracker: Tracker | undefined;
    try {
      const states = positionStates(scenario.model, estimate.x.length, data.y.length);
      tracker = new Tracker(
        scenario,
        states,
        ([across]) => hasTunnel && Math.abs(across) < TUNNEL_REACH * size.width,
      );
      if (trail === 0) for (const point of exampleTrail(size)) tracker.add(point);
      else if (trail === latest.current.trail)
        for (const { truth, tick } of latest.current.samples) tracker.add(truth, tick);
      latest.current = { trail, samples: tracker.samples };
      return { tracker, states };
    } catch (error) {
      tracker?.free();
      return asRefusal(error);
    }
  }, [scenario.model, scenario.source, hasTunnel, size, trail]);
  const tracker = made instanceof FilterlabError ? undefined : made.tracker;
  useEffect(() => () => tracker?.free(), [tracker]);

  useLayoutEffect(() => {
    if (!isRunning || !tracker) return;
    function sample(): void {
      try {
        tracker?.add(steering.advance(size));
      } catch (error) {
        if (tracker) setFailure({ tracker, error: asRefusal(error) });
        setRunning(false);
      }
    }
    return startClock(sample, () => redraw({}));
  }, [isRunning, tracker]);

  const shown = tracker?.samples.slice(-TRAIL) ?? [];
  const palette = paletteFor(lab.dark.value);
  useLayoutEffect(() => {
    if (!canvas.current || !pad.current) return;
    const projection = project(size, [-size.width / 2, size.width / 2], [-size.height / 2, size.height / 2]);
    const density = devicePixelRatio * Math.max(1, scaleOf(pad.current));
    paintMarks(canvas.current, { ...projection, palette, density, left: 0, top: 0 }, (surface) => {
      if (hasTunnel) paintTunnel(surface, lab.t(words.tunnel));
      paintTrail(surface, shown);
    });
  });

  function start(): void {
    if (isRunning) return;
    setTrail(trail + 1);
    setRunning(true);
  }
  function stop(): void {
    steering.releaseKeys();
    setRunning(false);
  }
  function follow({ currentTarget, clientX, clientY }: PointerEvent): void {
    const box = (currentTarget as Element).getBoundingClientRect();
    const point: Point = [
      ((clientX - box.left) / box.width - 0.5) * size.width,
      (0.5 - (clientY - box.top) / box.height) * size.height,
    ];
    steering.pointAt(point);
    start();
  }
  function steer(event: KeyboardEvent): void {
    if (event.key === "Escape") stop();
    if (!steering.press(event.key, event.type === "keydown")) return;
    event.preventDefault();
    start();
  }

  const refusal =
    made instanceof FilterlabError ? made : failure?.tracker === tracker ? failure?.error : undefined;
  const { sensor, filter, inside } = scoresOf(shown);
  const pixels = (distance: number): string =>
    lab.t(words.pixels, { distance: formatNumber(Number(distance.toFixed(0))) });
  const scores = [
    { name: words.sensorError, text: pixels(sensor) },
    { name: words.filterError, text: pixels(filter) },
    { name: words.inside, text: `${formatNumber(Math.round(100 * inside))}%` },
  ];
  return (
    <>
      <div class="lead">
        <figure class="plot" data-plot="pointer" aria-label={lab.t(words.pad)}>
          <ul class="legend">
            {LEGEND.map((entry, at) => (
              <li key={at}>
                <Swatch lab={lab} entry={entry} />
                {lab.t(entry.label)}
              </li>
            ))}
          </ul>
          <div
            ref={pad}
            class="pointer-pad"
            role="application"
            // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys steer it.
            tabIndex={0}
            aria-label={lab.t(words.pad)}
            aria-description={lab.t(words.keys)}
            onPointerDown={follow}
            onPointerMove={follow}
            onPointerLeave={stop}
            onPointerCancel={stop}
            onKeyDown={steer}
            onKeyUp={steer}
            onBlur={stop}
          >
            <canvas ref={canvas} />
            {!isRunning && <span>{lab.t(words.invitation)}</span>}
          </div>
          <dl class="pointer-scores">
            {scores.map(({ name, text }) => (
              <div key={name.en}>
                <dt class="muted small">{lab.t(name)}</dt>
                <dd>{text}</dd>
              </div>
            ))}
          </dl>
        </figure>
      </div>
      <div class="stack pointer-foot">
        {refusal && <Notice tone="bad">{lab.t(refusal.text)}</Notice>}
        <div class="row">
          <Toggle label={lab.t(words.useTunnel)} checked={hasTunnel} onChange={setTunnel} />
          {!(made instanceof FilterlabError) && shown.length > 0 && !lab.hidden.value.has("data") && (
            <button type="button" onClick={() => openAsData({ lab, run }, made.tracker.samples, made.states)}>
              {lab.t(words.keep)}
            </button>
          )}
        </div>
        <p class="muted small">
          {lab.t(words.about)} {lab.t(words.keys)}
        </p>
      </div>
    </>
  );
}
