import type { JSX } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { FilterlabError, type StateSpaceModel } from "../api/index.ts";
import { Notice } from "../controls/index.ts";
import { isStateSpace } from "../kinds/index.ts";
import type { SteppingProps } from "../lab/stage/index.tsx";
import { shownChannels } from "../lab/stage/series.ts";
import type { Lab } from "../lab/types.ts";
import { pictureWords as words } from "../locales/picture.ts";
import { stepWords } from "../locales/step.ts";
import { isFixed, type StepNumbers } from "../panels/step/numbers.ts";
import { clamp, shownRange, zoomWithin } from "../plots/ranges.ts";
import { at } from "../plots/thin.ts";
import { TimePlot } from "../plots/time-plot.tsx";
import type { Range, Values } from "../plots/types.ts";
import { quantity } from "../scenario/labels.ts";
import type { Run } from "../scenario/run.ts";
import { captionOf } from "./captions.ts";
import { Controls } from "./controls.tsx";
import { Picture } from "./figure.tsx";
import { useProgress } from "./motion.ts";
import styles from "./picture.css?inline";
import { moveTo, type Place, usePlace, useStepNumbers } from "./place.ts";
import { annotationOf } from "./plot-marks.ts";
import { partnerOf, sceneOf } from "./scene.ts";
import { LIGHTING, litTerm, PHASES } from "./terms.ts";

/** The plot is zoomed to this many rows, of which this many come before the row that it turns to. */
const ROWS_SHOWN = 4;
const ROWS_BEFORE = 2;

/** The time of a row. One step before the first row is where the filter starts. */
function timeOf(times: Values, row: number): number {
  const inside = clamp(row, 0, times.length - 1);
  const step = (row < 0 ? at(times, 1) - at(times, 0) : at(times, inside) - at(times, inside - 1)) || 1;
  return at(times, inside) + (row - inside) * step;
}

/** Keeps the playhead on the row and the row on the playhead, and the plots zoomed in around them. */
function useZoomedPlayhead(lab: Lab, run: Run, place: Place): void {
  const { row, lastRow } = place;
  const times = run.plotTime.values;
  useLayoutEffect(() => {
    // As in playback, the last row is the whole record.
    lab.playhead.value = row < lastRow ? row : undefined;
    const [from, to] = lab.zoom.peek() ?? [Infinity, -Infinity];
    if (from <= at(times, Math.max(0, row - 1)) && at(times, Math.min(lastRow, row + 1)) <= to) return;
    const first = clamp(row - ROWS_BEFORE, 0, Math.max(0, lastRow - ROWS_SHOWN));
    lab.zoom.value = zoomWithin(times, [at(times, first), at(times, Math.min(lastRow, first + ROWS_SHOWN))]);
  }, [row, times, lab.opened.value]);
  useLayoutEffect(() => {
    const played = Math.min(lab.playhead.peek() ?? lastRow, lastRow);
    if (played !== row) moveTo(lab, place, played);
  }, [lab.playhead.value]);
  useLayoutEffect(
    () => () => {
      lab.playhead.value = lab.zoom.value = undefined;
    },
    [],
  );
}

/** The states that the view asks for, or else the plot's state and the one that its motion depends on. */
function statesOf(wanted: readonly number[] | undefined, { F }: StepNumbers, state: number): number[] {
  const states = wanted ?? [state, partnerOf(F, state) ?? state];
  return [...new Set(states.map((each) => Math.min(each, F.length - 1)))];
}

function Steps({ lab, run, plot, model }: SteppingProps & { model: StateSpaceModel }): JSX.Element {
  const place = usePlace(lab, run);
  const { row, phase, whatIf } = place;
  useZoomedPlayhead(lab, run, place);
  const outcome = useStepNumbers(run, model, place);
  const step = outcome instanceof FilterlabError ? undefined : outcome;
  const progress = useProgress(lab.opened.value, row, PHASES.indexOf(phase) + 1);
  const wanted = lab.view.value?.picture;
  const { state } = shownChannels(lab.view.value, run);
  const [pictured, plotted] = useMemo(
    () => (step ? [sceneOf(step, statesOf(wanted, step, state)), sceneOf(step, [state])] : []),
    [step, wanted, state],
  );

  const times = run.plotTime.values;
  const [from, to] = shownRange(times, lab.zoom.value);
  // At either end of the record, the marks need room beyond it.
  const room: Range = [
    row === 0 && from <= at(times, 0) ? timeOf(times, -1.3) : from,
    row === place.lastRow && to >= at(times, times.length - 1) ? timeOf(times, times.length) : to,
  ];
  const lastDrawn = progress === PHASES.length && !whatIf ? row : row - 1;
  const lit = litTerm(lab).value;
  const annotation =
    plotted &&
    annotationOf(
      { scene: plotted, progress, lit, times: [timeOf(times, row - 1), at(times, row)] },
      lastDrawn,
      room,
    );

  const names = pictured?.states.map((each) => quantity(run.scenario, "x", each).name) ?? [];
  const sentences = pictured ? captionOf(pictured, phase, names) : outcome ? [] : [stepWords.working];
  const hasPicture = !lab.hidden.value.has("picture");
  return (
    <>
      {plot && (
        <div class={hasPicture ? "stepped-plot" : "stepped-plot lead"}>
          <TimePlot {...plot} annotation={annotation} />
        </div>
      )}
      {hasPicture && (
        <div class="pictured lead">
          <Picture
            lab={lab}
            run={run}
            place={place}
            scene={pictured}
            progress={progress}
            canDrag={step !== undefined && isFixed(step.predicted)}
          />
        </div>
      )}
      <Controls
        lab={lab}
        place={place}
        states={pictured?.states}
        caption={sentences.map((each) => lab.t(each)).join(" ")}
      />
      {outcome instanceof FilterlabError && (
        <Notice tone="warn">{lab.t(stepWords.failed, { reason: outcome.text })}</Notice>
      )}
      {wanted?.some((each) => each >= run.estimate.x.length) && <Notice>{lab.t(words.noSuchState)}</Notice>}
      {(model.lag ?? 0) !== 0 && <Notice>{lab.t(stepWords.lagged)}</Notice>}
    </>
  );
}

/** The main plot zoomed in on one row, the picture of that row's step, and the controls that move on. */
export default function Stepping(props: SteppingProps): JSX.Element {
  const { lab, run, plot } = props;
  lab.addStyles(styles + LIGHTING);
  const { model } = run.scenario;
  if (isStateSpace(model)) return <Steps {...props} model={model} />;
  return (
    <>
      {plot && (
        <div class="stepped-plot lead">
          <TimePlot {...plot} />
        </div>
      )}
      <Notice>
        <div class="row">
          {lab.t(stepWords.noSuchStep)}
          <button type="button" onClick={() => lab.setView({ picture: undefined, step: undefined })}>
            {lab.t(words.leave)}
          </button>
        </div>
      </Notice>
    </>
  );
}
