import type { JSX } from "preact";
import { experimentWords } from "../../locales/experiments.ts";
import type { LabProps } from "../types.ts";
import { Comparisons } from "./comparisons.tsx";
import css from "./experiments.css?inline";
import { Faults, World } from "./world.tsx";

function MovedMeasurements({ lab }: LabProps): JSX.Element {
  const scenario = lab.scenario.value;
  const count = scenario.edits?.length ?? 0;
  return (
    <div class="stack">
      <h3>{lab.t(experimentWords.drag)}</h3>
      <p class="muted small">{lab.t(experimentWords.dragHint)}</p>
      {count > 0 && (
        <button type="button" onClick={() => lab.edit({ ...scenario, edits: undefined })}>
          {lab.t(experimentWords.putBack, { count })}
        </button>
      )}
    </div>
  );
}

/** Ways to put the estimator to the test. */
export default function ExperimentsPanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(css);
  const simulated = lab.scenario.value.source.kind === "simulation";
  return (
    <div class="experiments">
      <Comparisons lab={lab} />
      {simulated && <World lab={lab} />}
      {simulated && <Faults lab={lab} />}
      <MovedMeasurements lab={lab} />
    </div>
  );
}
