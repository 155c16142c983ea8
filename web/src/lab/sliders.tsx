import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Model } from "../api/index.ts";
import { Segments, Slider, Toggle } from "../controls/index.ts";
import type { MethodField } from "../kinds/common/fields.ts";
import { labWords } from "../locales/lab.ts";
import { fieldsOfForm, isRead, methodOf } from "../scenario/fields.ts";
import { getAt, setAt } from "../scenario/paths.ts";
import { sizesOf } from "../scenario/sizes.ts";
import { deriveSliders, type SliderSpec, sliderValue, withSlider } from "../scenario/sliders.ts";
import type { Lab, LabProps } from "./types.ts";

/** Sliders for the model at `path`. They keep their ends while they move, and get new ones once a value has left them. */
export function useDerivedSliders(lab: Lab, path: string): readonly SliderSpec[] {
  const scenario = lab.scenario.value;
  const model = getAt(scenario, path) as Model;
  const shape = `${model.kind} ${[...sizesOf(model).values()]}`;
  const kept = useMemo(() => ({ sliders: deriveSliders(model, path) }), [lab.opened.value, shape]);
  const isOutside = (slider: SliderSpec): boolean => {
    const value = Number(sliderValue(scenario, slider));
    return slider.scale === "log" && value > 0 && (value < slider.min / 2 || value > slider.max * 2);
  };
  if (kept.sliders.some(isOutside)) kept.sliders = deriveSliders(model, path);
  return kept.sliders;
}

/** The switch between the methods of the model at `path`. */
export function MethodSwitch({
  lab,
  path,
  field,
}: LabProps & { path: string; field: MethodField }): JSX.Element {
  return (
    <Segments
      label={lab.t(field.name)}
      value={methodOf(getAt(lab.scenario.value, path) as Model) ?? ""}
      options={field.choices.map(({ value, label }) => ({ value, label: lab.t(label) }))}
      onChange={(method) => lab.edit(setAt(lab.scenario.peek(), `${path}.method`, method))}
    />
  );
}

/** Chooses the whole-record smoother for the model at `path`. */
export function WholeRecordSwitch({ lab, path }: LabProps & { path: string }): JSX.Element {
  return (
    <Toggle
      label={lab.t(labWords.wholeRecord)}
      checked={getAt(lab.scenario.value, `${path}.lag`) === "all"}
      onChange={(all) => lab.edit(setAt(lab.scenario.peek(), `${path}.lag`, all ? "all" : 0))}
    />
  );
}

function lagText(lab: Lab, lag: number | "all"): string {
  if (lag === "all") return lab.t(labWords.allRows);
  return lab.t(lag === 0 ? labWords.filter : lag > 0 ? labWords.smoother : labWords.predictor, {
    lag: String(lag).replace("-", "−"),
  });
}

export const isLag = ({ paths }: SliderSpec): boolean => paths[0] === "model.lag";

/** Once the world has a model of its own, a slider of the filter's says so, unless its label already does. */
function labelOf(lab: Lab, { paths, label }: SliderSpec): string {
  const isBelief = paths.every(
    (path) =>
      /^model\.(?!lag|gate)/.test(path) &&
      getAt(lab.scenario.value, `source.world.${path.slice("model.".length)}`) !== undefined,
  );
  const text = lab.t(label);
  // Where a lesson shows no truth, there is no world to tell the belief from.
  return isBelief && !lab.hidden.value.has("truth") && !/believ|认为/i.test(text)
    ? lab.t(labWords.believed, { label })
    : text;
}

export function ScenarioSlider({ lab, slider }: LabProps & { slider: SliderSpec }): JSX.Element | null {
  const value = sliderValue(lab.scenario.value, slider);
  if (value === undefined) return null;
  return (
    <Slider
      {...slider}
      label={labelOf(lab, slider)}
      value={value === "all" ? slider.max : value}
      text={isLag(slider) ? lagText(lab, value) : undefined}
      onInput={(next) => lab.edit(withSlider(lab.scenario.peek(), slider, next), slider.paths.join())}
    />
  );
}

export function Sliders({ lab }: LabProps): JSX.Element | null {
  const scenario = lab.scenario.value;
  const { model, source } = scenario;
  // A learner's truth matters only where it makes the data.
  const makesData = source.kind === "simulation" && !source.world;
  const derived = useDerivedSliders(lab, "model").filter(
    ({ paths }) => makesData || !paths[0]?.startsWith("model.truth."),
  );
  const sliders = scenario.sliders ?? derived;
  const [method] = lab.hidden.value.has("method") ? [] : fieldsOfForm(model, "method");
  const flags = fieldsOfForm(model, "flag").filter((flag) => flag.besideSliders && isRead(model, flag));
  const hasAll = sliders.some(isLag) && fieldsOfForm(model, "lag").some(({ all }) => all);
  if (lab.hidden.value.has("sliders") || (sliders.length === 0 && !method)) return null;
  return (
    <section class="card sliders" aria-label={lab.t(labWords.sliders)}>
      {method && <MethodSwitch lab={lab} path="model" field={method} />}
      {flags.map(({ path, name }) => (
        <Toggle
          key={path}
          label={lab.t(name)}
          checked={getAt(model, path) !== false}
          onChange={(on) => lab.edit(setAt(scenario, `model.${path}`, on))}
        />
      ))}
      {sliders.map((slider) => (
        <ScenarioSlider key={slider.paths.join()} lab={lab} slider={slider} />
      ))}
      {hasAll && <WholeRecordSwitch lab={lab} path="model" />}
    </section>
  );
}
