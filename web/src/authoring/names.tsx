import type { JSX } from "preact";
import { NumberField } from "../controls/index.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { namesWords as words } from "../locales/authoring.ts";
import { labWords } from "../locales/lab.ts";
import type { Label } from "../locales/words.ts";
import { type Quantity, quantity, timeQuantity } from "../scenario/labels.ts";
import { setAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";
import styles from "./authoring.css?inline";
import { blankScenario } from "./blank.ts";
import { SliderList } from "./sliders.tsx";
import { BilingualSwitch, TextField } from "./text-field.tsx";

/** A scenario with words of one's own is no longer the built-in one that it began as. */
function reword(lab: Lab, path: string, value: unknown): void {
  const { preset: _, ...scenario } = lab.scenario.peek();
  lab.edit(setAt(scenario, path, value), path);
}

interface QuantityProps extends LabProps {
  label: string;
  given?: Quantity;
  /** Its name if it is given none. */
  usual: Label;
  onChange: (quantity: Quantity) => void;
}

function QuantityFields({ lab, label, given, usual, onChange }: QuantityProps): JSX.Element {
  const change = (name?: Label, unit?: Label): void =>
    onChange({ name: name || usual, ...(unit && { unit }) });
  const own = given && lab.t(given.name) !== lab.t(usual) ? given.name : undefined;
  return (
    <div class="quantity-fields">
      <TextField
        lab={lab}
        label={label}
        value={own}
        placeholder={usual}
        onChange={(name) => change(name, given?.unit)}
      />
      <TextField
        lab={lab}
        label={lab.t(words.unitOf, { name: label })}
        caption={lab.t(words.unit)}
        value={given?.unit}
        onChange={(unit) => change(own, unit)}
      />
    </div>
  );
}

function Group({ lab, group, count }: LabProps & { group: "x" | "y" | "input"; count: number }): JSX.Element {
  const scenario = lab.scenario.value;
  const unnamed: Scenario = { ...scenario, labels: undefined };
  const all = Array.from({ length: count }, (_, index) => quantity(scenario, group, index));
  return (
    <>
      {all.map((given, index) => (
        <QuantityFields
          key={index}
          lab={lab}
          label={lab.t(words[group], { number: index + 1 })}
          given={given}
          usual={quantity(unnamed, group, index).name}
          onChange={(next) => reword(lab, `labels.${group}`, all.with(index, next))}
        />
      ))}
    </>
  );
}

/** The time axis, unless a file's column names it. */
function TimeFields({ lab }: LabProps): JSX.Element | null {
  const scenario = lab.scenario.value;
  const { source, labels } = scenario;
  if (source.kind === "file" && source.columns.time !== undefined) return null;
  const { name: _, unit: __, ...spacing } = labels?.time ?? {};
  return (
    <>
      <QuantityFields
        lab={lab}
        label={lab.t(words.time)}
        given={labels?.time}
        usual={labWords.stepAxis}
        onChange={(next) => reword(lab, "labels.time", { ...next, ...spacing })}
      />
      {!lab.recording.value?.time && (
        <NumberField
          label={lab.t(words.timeStep)}
          value={labels?.time?.step ?? 1}
          min={1e-12}
          onChange={(step) => reword(lab, "labels.time", { ...timeQuantity(scenario), step })}
        />
      )}
    </>
  );
}

/** The words of a scenario, and its sliders. */
export default function NamesPanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(styles);
  const scenario = lab.scenario.value;
  const run = lab.run.value;
  return (
    <div class="stack authoring">
      {(["title", "question"] as const).map((name) => (
        <TextField
          key={name}
          lab={lab}
          label={lab.t(words[name])}
          value={scenario[name]}
          onChange={(text) => reword(lab, name, text || undefined)}
        />
      ))}
      <Group lab={lab} group="x" count={run?.estimate.x.length ?? 0} />
      <Group lab={lab} group="y" count={run?.data.y.length ?? 0} />
      <Group lab={lab} group="input" count={(run?.data.u ?? run?.data.v)?.length ?? 0} />
      <p class="muted small">{lab.t(words.sizesHint)}</p>
      <TimeFields lab={lab} />
      <SliderList lab={lab} />
      <BilingualSwitch lab={lab} />
      <button type="button" onClick={() => lab.open(blankScenario())}>
        {lab.t(labWords.newScenario)}
      </button>
    </div>
  );
}
