import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Select } from "../controls/index.ts";
import { useSize } from "../controls/size.ts";
import { drawnTruth } from "../lab/stage/drawn.ts";
import type { RunProps } from "../lab/stage/index.tsx";
import { pictureWords as words } from "../locales/picture.ts";
import { plotWords } from "../locales/plots.ts";
import type { Words } from "../locales/words.ts";
import { quantity, withUnit } from "../scenario/labels.ts";
import { Bells } from "./bells.tsx";
import { OnwardButton } from "./controls.tsx";
import { Ellipse } from "./ellipse.tsx";
import { type Place, setWhatIf } from "./place.ts";
import type { Scene } from "./scene.ts";
import { classOf, lighting, type TermName } from "./terms.ts";

const ALONE = -1;
const KEY: [TermName, Words][] = [
  ["beforeSpread", words.before],
  ["predictedSpread", words.prediction],
  ["measuredSpread", plotWords.measurement],
  ["afterSpread", words.after],
];

function StateChoice({
  lab,
  run,
  states: [first = 0, second = ALONE],
}: RunProps & { states: readonly number[] }): JSX.Element {
  const all = run.estimate.x.map((_, value) => ({
    value,
    label: lab.t(quantity(run.scenario, "x", value).name),
  }));
  const partners = all
    .filter(({ value }) => value !== first)
    .map(({ value, label }) => ({ value, label: lab.t(words.with, { name: label }) }));
  const show = (one: number, other: number): void =>
    lab.setView({
      picture: other === ALONE || other === one ? [one] : [one, other],
      state: one,
      channel: undefined,
    });
  return (
    <div class="plot-title picture-choice">
      <Select
        bare
        label={lab.t(words.shown)}
        value={first}
        options={all}
        onChange={(state) => show(state, state === second ? first : second)}
      />
      <Select
        bare
        label={lab.t(words.against)}
        value={second}
        options={[{ value: ALONE, label: lab.t(words.alone) }, ...partners]}
        onChange={(state) => show(first, state)}
      />
    </div>
  );
}

interface PictureProps extends RunProps {
  place: Place;
  /** Absent while the step is being worked out. */
  scene?: Scene;
  progress: number;
  canDrag: boolean;
}

/** The picture of one step, with its heading and its key. */
export function Picture({ lab, run, place, scene, progress, canDrag }: PictureProps): JSX.Element {
  const [drawing, size] = useSize<HTMLDivElement>();
  const [isHeld, onHold] = useState(false);
  // In a lesson the axes are fitted once to each row, so that a slider's change is seen as a change.
  const fittedTo = useRef<string | undefined>(undefined);
  const still = scene && size.width > 0 && !place.whatIf ? lab.stillScene.value : undefined;
  const subject = still && `${still} ${place.row}`;
  const isStill = subject !== undefined && subject === fittedTo.current;
  fittedTo.current = subject;
  const states = scene?.states ?? [];
  const truth = states.flatMap((state) => drawnTruth(run, state)?.[place.row] ?? []);
  const Drawing = states.length > 1 ? Ellipse : Bells;
  return (
    <figure class="plot picture" data-plot="picture" aria-label={lab.t(words.picture)}>
      <div class="picture-head">
        {run.estimate.x.length > 1 && scene ? (
          <StateChoice lab={lab} run={run} states={states} />
        ) : (
          <div class="plot-title">{lab.t(words.picture)}</div>
        )}
        {place.whatIf ? (
          <button type="button" title={lab.t(words.whatIf)} onClick={() => setWhatIf(lab, place)}>
            {lab.t(words.putBack)}
          </button>
        ) : (
          canDrag && <span class="muted small">{lab.t(words.dragHint)}</span>
        )}
        <OnwardButton lab={lab} place={place} />
      </div>
      <div class="picture-body" {...lighting(lab)}>
        <div class="picture-drawing" ref={drawing} data-progress={progress.toFixed(2)}>
          {scene && size.width > 0 && (
            <Drawing
              key={String(states)}
              lab={lab}
              scene={scene}
              progress={progress}
              size={size}
              names={states.map((state) => lab.t(withUnit(quantity(run.scenario, "x", state))))}
              sensorName={(channel) => lab.t(quantity(run.scenario, "y", channel).name)}
              truth={truth.length === states.length ? truth : undefined}
              isHeld={isHeld || isStill}
              handling={
                canDrag
                  ? {
                      whatIf: place.whatIf ?? {},
                      onHold,
                      onChange: (whatIf) => setWhatIf(lab, place, whatIf),
                    }
                  : undefined
              }
            />
          )}
        </div>
        {states.length > 1 && (
          <ul class="picture-key">
            {KEY.map(([term, name]) => (
              <li key={term} class={classOf(term)}>
                {lab.t(name)}
              </li>
            ))}
            {truth.length > 0 && <li class="truth-key">{lab.t(plotWords.truth)}</li>}
          </ul>
        )}
      </div>
    </figure>
  );
}
