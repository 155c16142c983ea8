import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { IconButton, Segments } from "../controls/index.ts";
import { NumberInput } from "../controls/number.tsx";
import type { Lab, LabProps } from "../lab/types.ts";
import { pictureWords as words } from "../locales/picture.ts";
import { stepWords } from "../locales/step.ts";
import { moveTo, type Place } from "./place.ts";
import { PHASES } from "./terms.ts";

/** Time to watch a phase, and to glance at its numbers. */
const DWELL_MS = 1600;

const isLast = ({ row, lastRow, phase }: Place): boolean => row === lastRow && phase === PHASES.at(-1);

function stepOn(lab: Lab, place: Place): void {
  const following = PHASES[PHASES.indexOf(place.phase) + 1];
  if (!isLast(place)) moveTo(lab, place, following ? place.row : place.row + 1, following ?? "predict");
}

export function OnwardButton({ lab, place }: LabProps & { place: Place }): JSX.Element {
  return (
    <button
      type="button"
      class="primary step-on"
      aria-disabled={isLast(place)}
      onClick={() => stepOn(lab, place)}
    >
      {lab.t(words.onward)}
    </button>
  );
}

interface ControlsProps extends LabProps {
  place: Place;
  states?: readonly number[];
  caption: string;
}

/** Moves through the phases and the rows, and says what the present phase does. */
export function Controls({ lab, place, states, caption }: ControlsProps): JSX.Element {
  const { row, lastRow, phase } = place;
  const isAtEnd = isLast(place);
  const onward = (): void => stepOn(lab, place);

  const [isRunning, setRunning] = useState(false);
  useEffect(() => setRunning(false), [lab.opened.value, isAtEnd, place.whatIf]);
  useEffect(() => {
    if (!isRunning) return;
    const timer = setTimeout(onward, DWELL_MS);
    return () => clearTimeout(timer);
  }, [isRunning, row, phase]);

  const hasEquations = lab.isOpen("step");
  function toggleEquations(): void {
    // The picture stays, even if it came with the equations.
    if (states) lab.setView({ picture: [...states] });
    lab.setOpen("step", !hasEquations);
  }
  function leave(): void {
    lab.setOpen("step", false);
    lab.setView({ picture: undefined, step: undefined });
    lab.root.querySelector<HTMLElement>('[data-opens="step"]')?.focus({ preventScroll: true });
  }

  return (
    <div class="step-controls">
      <div class="row">
        <Segments
          label={lab.t(words.phases)}
          value={phase}
          options={PHASES.map((value) => ({ value, label: lab.t(stepWords[value]) }))}
          onChange={(next) => moveTo(lab, place, row, next)}
        />
        <div class="step-group">
          <OnwardButton lab={lab} place={place} />
          <IconButton
            icon={isRunning ? "pause" : "play"}
            label={lab.t(isRunning ? words.stopAnimating : words.animate)}
            disabled={isAtEnd}
            onClick={() => {
              if (!isRunning) onward();
              setRunning(!isRunning);
            }}
          />
        </div>
        {lastRow > 0 && (
          <div class="step-group">
            <IconButton
              icon="back"
              label={lab.t(stepWords.previous)}
              onClick={() => moveTo(lab, place, row - 1)}
            />
            <NumberInput
              label={lab.t(stepWords.row)}
              value={row}
              onChange={(next) => moveTo(lab, place, next)}
              min={0}
              max={lastRow}
              integer
            />
            <button type="button" onClick={() => moveTo(lab, place, row + 1)}>
              {lab.t(stepWords.next)}
            </button>
          </div>
        )}
        <div class="step-group step-exits">
          {!lab.hidden.value.has("step") && (
            <button type="button" aria-expanded={hasEquations} onClick={toggleEquations}>
              {lab.t(words.equations)}
            </button>
          )}
          <IconButton icon="close" label={lab.t(words.leave)} onClick={leave} />
        </div>
      </div>
      <p class="step-caption" aria-live={isRunning ? "off" : "polite"}>
        {caption} {place.whatIf && <span class="muted">{lab.t(words.whatIf)}</span>}
      </p>
    </div>
  );
}
