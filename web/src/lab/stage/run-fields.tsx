import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { IconButton, NumberField } from "../../controls/index.ts";
import { CRATE_LIMITS } from "../../kinds/common/limits.ts";
import { kindOf } from "../../kinds/index.ts";
import { fieldWords } from "../../locales/fields.ts";
import { labWords } from "../../locales/lab.ts";
import { fieldsOf } from "../../scenario/fields.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { LONGEST_FORECAST } from "../../scenario/schema.ts";
import { isLag, WholeRecordSwitch } from "../sliders.tsx";
import type { LabProps } from "../types.ts";

const MOST_STEPS = 10_000_000;
const SEEDS = 2 ** 32;

/** The length and seed of a simulation, the length of the forecast, and the lag where no slider sets it. */
export function RunFields({ lab }: LabProps): JSX.Element {
  const source = useComputed(() => lab.scenario.value.source).value;
  const lag = useComputed(() => {
    const { model, sliders } = lab.scenario.value;
    const needsLag = sliders?.some(isLag) === false && fieldsOf(model).some(({ form }) => form === "lag");
    return needsLag && !lab.hidden.value.has("lag") ? (getAt(model, "lag") ?? 0) : undefined;
  }).value;
  const forecast = useComputed(() => {
    const { model, forecast: steps } = lab.scenario.value;
    return kindOf(model).options.forecast && !lab.hidden.value.has("forecast") ? (steps ?? 0) : steps;
  }).value;
  const setter =
    (path: string) =>
    (value: number): void =>
      lab.edit(setAt(lab.scenario.peek(), path, value), path);
  const setSeed = setter("source.seed");
  return (
    <div class="run-fields">
      {lag === "all" && <WholeRecordSwitch lab={lab} path="model" />}
      {typeof lag === "number" && (
        <NumberField
          label={lab.t(fieldWords.lag)}
          value={lag}
          min={-CRATE_LIMITS.lag}
          max={CRATE_LIMITS.lag}
          integer
          onChange={setter("model.lag")}
        />
      )}
      {forecast !== undefined && (
        <NumberField
          label={lab.t(labWords.forecast)}
          value={forecast}
          min={0}
          max={LONGEST_FORECAST}
          integer
          onChange={(steps) =>
            lab.edit(setAt(lab.scenario.peek(), "forecast", steps || undefined), "forecast")
          }
        />
      )}
      {source.kind === "simulation" && (
        <>
          <NumberField
            label={lab.t(labWords.steps)}
            value={source.steps}
            min={1}
            max={MOST_STEPS}
            integer
            onChange={setter("source.steps")}
          />
          <NumberField
            label={lab.t(labWords.seed)}
            value={source.seed}
            min={0}
            max={SEEDS - 1}
            integer
            onChange={setSeed}
          />
          <IconButton
            icon="dice"
            label={lab.t(labWords.newNoise)}
            onClick={() => setSeed((source.seed + 1) % SEEDS)}
          />
        </>
      )}
    </div>
  );
}
