import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FilterlabError, type StateSpaceModel } from "../../api/index.ts";
import { Notice, Select } from "../../controls/index.ts";
import { isStateSpace } from "../../kinds/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { termWords } from "../../locales/picture.ts";
import { stepWords as words } from "../../locales/step.ts";
import { Equation } from "../../math/equation.tsx";
import { moveTo, type Place, usePlace, useStepNumbers } from "../../picture/place.ts";
import {
  classOf,
  lighting,
  litTerm,
  PHASES,
  type Phase,
  TERM_NAMES,
  TERMS,
  type TermName,
} from "../../picture/terms.ts";
import { quantity } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import { equationsOf, LARGEST_WHOLE, PART_SHOWN } from "./equations.ts";
import { isFixed } from "./numbers.ts";
import styles from "./step.css?inline";

/** With more states, the sums would push the results off the screen, so they are shown on request. */
const MOST_WORKED = 2;

const withClass = (tex: string, name?: TermName): string =>
  name ? `\\class{${classOf(name)}}{${tex}}` : tex;

/** A button for each term, so that a keyboard or a finger can light it too. A press goes on to the term's phase. */
function TermButtons({ lab, place }: LabProps & { place: Place }): JSX.Element {
  const lit = litTerm(lab).value;
  return (
    <fieldset class="step-terms" aria-label={lab.t(words.terms)}>
      {TERM_NAMES.map((name) => (
        <button
          key={name}
          type="button"
          class={classOf(name)}
          onClick={() => moveTo(lab, place, place.row, TERMS[name].phase)}
        >
          <Equation tex={TERMS[name].tex} />
          <span class="visually-hidden">{lab.t(termWords[name])}</span>
        </button>
      ))}
      <span class="muted small" aria-hidden="true">
        {lab.t(lit ? termWords[lit] : words.pointAtTerm)}
      </span>
    </fieldset>
  );
}

function Equations({ lab, run, model }: LabProps & { run: Run; model: StateSpaceModel }): JSX.Element | null {
  const place = usePlace(lab, run);
  const step = useStepNumbers(run, model, place);
  const states = run.estimate.x.length;
  const [chosen, choose] = useState<number>();
  const [showsAll, setShowsAll] = useState(false);
  // The controls above say why there are no numbers.
  if (!step || step instanceof FilterlabError) return null;

  const first = Math.max(0, Math.min(chosen ?? run.scenario.view?.state ?? 0, states - PART_SHOWN));
  const nameOf = (series: "x" | "y", index: number): string =>
    lab.t(quantity(run.scenario, series, index).name);
  const [names, outliers] = [step.missing, step.rejected].map((channels) =>
    channels.map((channel) => nameOf("y", channel)).join("; "),
  );
  const worked = equationsOf(step, first, withClass);
  const stage = (phase: Phase, lines = worked): JSX.Element => (
    <div key={phase} class="step-stage" aria-current={phase === place.phase}>
      <h3>{lab.t(words[phase])}</h3>
      {lines[phase].length === 0 && <p class="muted small">{lab.t(words.nothingMeasured)}</p>}
      {lines[phase].map(({ caption, tex }) => (
        <div key={caption.en} class="step-line">
          <p class="muted small">{lab.t(caption)}</p>
          <Equation tex={tex} block hasClasses />
        </div>
      ))}
    </div>
  );

  return (
    <div class="step-panel" {...lighting(lab)}>
      <TermButtons lab={lab} place={place} />
      {names && <Notice>{lab.t(words.missing, { names })}</Notice>}
      {outliers && <Notice>{lab.t(words.rejected, { names: outliers })}</Notice>}
      {states === 1 && step.y.length <= 1 ? (
        <div class="step-abreast">{PHASES.map((phase) => stage(phase))}</div>
      ) : (
        // Matrices take room, so only the present phase's are put under the picture.
        <>
          {stage(place.phase, equationsOf(step, first, withClass, states > MOST_WORKED))}
          <details open={showsAll} onToggle={({ currentTarget }) => setShowsAll(currentTarget.open)}>
            <summary>{lab.t(words.wholeStep)}</summary>
            {showsAll && PHASES.map((phase) => stage(phase))}
          </details>
        </>
      )}
      {!isFixed(step.predicted) && <Notice>{lab.t(words.unfixed)}</Notice>}
      {states > LARGEST_WHOLE && (
        <div class="row">
          <Select
            label={lab.t(words.firstState)}
            value={first}
            options={Array.from({ length: states - PART_SHOWN + 1 }, (_, at) => ({
              value: at,
              label: nameOf("x", at),
            }))}
            onChange={choose}
          />
          <p class="muted small">{lab.t(words.inPart, { shown: PART_SHOWN, count: states })}</p>
        </div>
      )}
    </div>
  );
}

/** The equations of the step that is pictured, with its numbers in them. */
export default function StepPanel({ lab }: LabProps): JSX.Element | null {
  lab.addStyles(styles);
  const run = lab.run.value;
  const model = run?.scenario.model;
  return run && model && isStateSpace(model) ? <Equations lab={lab} run={run} model={model} /> : null;
}
