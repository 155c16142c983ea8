import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { IconButton } from "../../controls/index.ts";
import { labWords } from "../../locales/lab.ts";
import { clamp, zoomBy, zoomShowing } from "../../plots/ranges.ts";
import type { Lab, LabProps } from "../types.ts";
import { RunFields } from "./run-fields.tsx";

/** A record plays in about this long, but never slower than `SLOWEST` rows a second. */
const PLAY_SECONDS = 12;
const SLOWEST = 8;
/** With reduced motion, playing jumps once in this many milliseconds. */
const CALM_INTERVAL = 1000;

/** Puts the playhead on a row. Past the last one, the whole record shows. */
function seek(lab: Lab, row: number): void {
  const run = lab.run.peek();
  const rows = run?.time.values.length ?? 0;
  lab.playhead.value = row < rows ? Math.max(0, row) : undefined;
  lab.zoom.value = zoomShowing(run?.plotTime.values ?? [], lab.zoom.peek(), clamp(row, 0, rows - 1));
}

/** Moves the playhead on until the record ends. Gives the function that stops it. */
function play(lab: Lab, rows: number, onEnd: () => void): () => void {
  const interval = matchMedia("(prefers-reduced-motion: reduce)").matches ? CALM_INTERVAL : 0;
  const rate = Math.max(SLOWEST, rows / PLAY_SECONDS) / 1000;
  let last = performance.now();
  let frame = requestAnimationFrame(function advance(now) {
    const row = lab.playhead.peek();
    if (row === undefined) return onEnd();
    const due = Math.floor(Math.min(now - last, 2 * CALM_INTERVAL) * rate);
    if (due > 0 && now - last >= interval) {
      last = Math.max(last + due / rate, now - 1 / rate);
      seek(lab, row + due);
    }
    frame = requestAnimationFrame(advance);
  });
  return () => cancelAnimationFrame(frame);
}

/** Play, pause and step; zoom; and the run's own fields. `times` go on past the `rows`, through a forecast. */
export function Playback({
  lab,
  rows,
  times,
}: LabProps & { rows: number; times: Float64Array }): JSX.Element {
  const playhead = lab.playhead.value;
  const row = Math.min(playhead ?? rows, rows - 1);
  const [playing, setPlaying] = useState(false);
  useEffect(() => (playing ? play(lab, rows, () => setPlaying(false)) : undefined), [playing, rows]);

  function toggle(): void {
    if (playhead === undefined) seek(lab, 0);
    setPlaying(!playing);
  }
  function stepTo(next: number): void {
    setPlaying(false);
    seek(lab, next);
  }
  const zoom = (factor: number): void => {
    lab.zoom.value = zoomBy(times, lab.zoom.peek(), factor);
  };
  const position = lab.t(labWords.rowOf, { row: row + 1, rows });

  return (
    <div class="playback">
      <div class="transport">
        <IconButton
          primary
          icon={playing ? "pause" : "play"}
          label={lab.t(playing ? labWords.pause : labWords.play)}
          onClick={toggle}
        />
        <IconButton icon="back" label={lab.t(labWords.stepBack)} onClick={() => stepTo(row - 1)} />
        <IconButton
          icon="forward"
          label={lab.t(labWords.stepForward)}
          onClick={() => stepTo((playhead ?? -1) + 1)}
        />
        <div class="slider">
          <input
            type="range"
            aria-label={lab.t(labWords.playhead)}
            aria-valuetext={position}
            min={0}
            max={rows - 1}
            value={row}
            style={{ "--filled": `${(100 * row) / Math.max(1, rows - 1)}%` }}
            onInput={({ currentTarget: { valueAsNumber } }) =>
              stepTo(valueAsNumber < rows - 1 ? valueAsNumber : rows)
            }
          />
        </div>
        <IconButton icon="zoomIn" label={lab.t(labWords.zoomIn)} onClick={() => zoom(0.5)} />
        <IconButton
          icon="zoomOut"
          label={lab.t(labWords.zoomOut)}
          disabled={!lab.zoom.value}
          onClick={() => zoom(2)}
        />
      </div>
      <RunFields lab={lab} />
    </div>
  );
}
