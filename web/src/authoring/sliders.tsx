import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { IconButton, Notice, NumberField, Select } from "../controls/index.ts";
import { useDerivedSliders } from "../lab/sliders.tsx";
import type { LabProps } from "../lab/types.ts";
import { namesWords as words } from "../locales/authoring.ts";
import { labWords } from "../locales/lab.ts";
import type { Words } from "../locales/words.ts";
import { MOST_SLIDERS, type Scenario } from "../scenario/schema.ts";
import { type SliderSpec, sliderValue } from "../scenario/sliders.ts";
import { sliderTargets } from "./slider-targets.ts";
import { TextField } from "./text-field.tsx";

const SCALES = ["linear", "log", "integer"] as const;
const keyOf = ({ paths }: SliderSpec): string => paths.join();

function faultOf(scenario: Scenario, slider: SliderSpec): Words | undefined {
  if (sliderValue(scenario, slider) === undefined) return words.gone;
  if (slider.min >= slider.max) return words.backwards;
  return slider.scale === "log" && slider.min <= 0 ? words.notPositive : undefined;
}

interface SliderFieldsProps extends LabProps {
  slider: SliderSpec;
  /** The slider as the lab would make it, if it can. */
  usual?: SliderSpec;
  /** What no other slider sets. */
  free: SliderSpec[];
  onChange: (slider: SliderSpec, gesture?: string) => void;
}

function SliderFields({ lab, slider, usual, free, onChange }: SliderFieldsProps): JSX.Element {
  const choices = [usual ?? slider, ...free];
  const end = (name: "min" | "max"): JSX.Element => (
    <NumberField
      label={lab.t(words[name])}
      value={slider[name]}
      onChange={(value) => onChange({ ...slider, [name]: value }, name)}
    />
  );
  const fallback = usual?.label ?? keyOf(slider);
  return (
    <>
      <Select
        label={lab.t(words.sets)}
        value={keyOf(slider)}
        options={choices.map((each) => ({ value: keyOf(each), label: lab.t(each.label) }))}
        onChange={(key) => onChange(free.find((each) => keyOf(each) === key) ?? slider)}
      />
      <TextField
        lab={lab}
        label={lab.t(words.label)}
        value={slider.label}
        placeholder={fallback}
        onChange={(label) => onChange({ ...slider, label: label || fallback }, "label")}
      />
      <div class="row">
        {end("min")}
        {end("max")}
        <Select
          label={lab.t(words.scale)}
          value={slider.scale ?? "linear"}
          options={SCALES.map((value) => ({ value, label: lab.t(words[value]) }))}
          onChange={(scale) => onChange({ ...slider, scale })}
        />
      </div>
    </>
  );
}

/** The scenario's sliders: what each sets, its label and its ends. */
export function SliderList({ lab }: LabProps): JSX.Element {
  const scenario = lab.scenario.value;
  const derived = useDerivedSliders(lab, "model");
  const sliders = scenario.sliders ?? derived.slice(0, MOST_SLIDERS);
  const [opened, open] = useState<number>();
  const targets = useMemo(() => sliderTargets(scenario), [scenario.model, scenario.source]);
  const taken = sliders.flatMap(({ paths }) => paths);
  const free = targets.filter(({ paths }) => !paths.some((path) => taken.includes(path)));
  const set = (next: SliderSpec[], gesture?: string): void =>
    lab.edit({ ...lab.scenario.peek(), sliders: next }, gesture);
  function add(): void {
    set([...sliders, ...free.slice(0, 1)]);
    open(sliders.length);
  }
  function remove(index: number): void {
    set(sliders.toSpliced(index, 1));
    open(undefined);
  }

  return (
    <>
      <h3>{lab.t(labWords.sliders)}</h3>
      <ul class="authored-list">
        {sliders.map((slider, index) => {
          const name = lab.t(slider.label);
          const fault = faultOf(scenario, slider);
          return (
            <li key={index}>
              <div class="authored-head">
                <button
                  type="button"
                  aria-expanded={index === opened}
                  onClick={() => open(index === opened ? undefined : index)}
                >
                  {name}
                </button>
                <IconButton
                  icon="close"
                  label={lab.t(words.remove, { name })}
                  onClick={() => remove(index)}
                />
              </div>
              {index === opened && (
                <SliderFields
                  lab={lab}
                  slider={slider}
                  usual={targets.find((target) => keyOf(target) === keyOf(slider))}
                  free={free}
                  onChange={(next, gesture) =>
                    set(sliders.with(index, next), gesture && `sliders.${index}.${gesture}`)
                  }
                />
              )}
              {fault && <Notice tone="warn">{lab.t(fault)}</Notice>}
            </li>
          );
        })}
      </ul>
      <button type="button" disabled={free.length === 0 || sliders.length >= MOST_SLIDERS} onClick={add}>
        {lab.t(words.addSlider)}
      </button>
    </>
  );
}
