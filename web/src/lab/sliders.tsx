import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Segments, Slider, Toggle } from "../controls/index.ts";
import { fieldWords } from "../locales/fields.ts";
import { labWords } from "../locales/lab.ts";
import { fieldsOf, isPublished } from "../scenario/fields.ts";
import { getAt, setAt } from "../scenario/paths.ts";
import { sizesOf } from "../scenario/sizes.ts";
import { deriveSliders, type SliderSpec, sliderValue, withSlider } from "../scenario/sliders.ts";
import type { Lab, LabProps } from "./types.ts";

/** Derived sliders keep their ends while they move, and get new ones when a value has left them. */
function useSliders(lab: Lab): readonly SliderSpec[] {
  const scenario = lab.scenario.value;
  const { model } = scenario;
  const shape = `${model.kind} ${[...sizesOf(model).values()]}`;
  const kept = useMemo(() => ({ sliders: deriveSliders(model) }), [lab.opened.value, shape]);
  if (scenario.sliders) return scenario.sliders;
  const isOutside = (slider: SliderSpec): boolean => {
    const value = Number(sliderValue(scenario, slider));
    return slider.scale === "log" && (value < slider.min / 2 || value > slider.max * 2);
  };
  if (kept.sliders.some(isOutside)) kept.sliders = deriveSliders(model);
  return kept.sliders;
}

/** The switch between the paper's own algorithm and the default, for the model at `path`. */
export function MethodSwitch({ lab, path }: LabProps & { path: string }): JSX.Element {
  const published = getAt(lab.scenario.value, `${path}.method`) === "published";
  return (
    <Segments
      label={lab.t(fieldWords.method)}
      value={published ? "published" : "default"}
      options={[
        { value: "default", label: lab.t(labWords.defaultMethod) },
        { value: "published", label: lab.t(labWords.publishedMethod) },
      ]}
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

export function Sliders({ lab }: LabProps): JSX.Element | null {
  const scenario = lab.scenario.value;
  const fields = fieldsOf(scenario.model);
  const sliders = useSliders(lab).flatMap((slider) => {
    const value = sliderValue(scenario, slider);
    return value === undefined ? [] : [{ slider, value, isLag: slider.paths[0] === "model.lag" }];
  });
  const hasMethod = fields.some(({ form }) => form === "method");
  const hasAll =
    sliders.some(({ isLag }) => isLag) && fields.some((field) => field.form === "lag" && field.all);
  if (lab.hidden.value.has("sliders") || (sliders.length === 0 && !hasMethod)) return null;
  return (
    <section class="card sliders" aria-label={lab.t(labWords.sliders)}>
      {hasMethod && <MethodSwitch lab={lab} path="model" />}
      {scenario.model.kind === "adaptive" && isPublished(scenario.model) && (
        <Toggle
          label={lab.t(fieldWords.guard)}
          checked={scenario.model.guard !== false}
          onChange={(guard) => lab.edit(setAt(scenario, "model.guard", guard))}
        />
      )}
      {sliders.map(({ slider, value, isLag }) => (
        <Slider
          key={slider.paths.join()}
          {...slider}
          label={lab.t(slider.label)}
          value={value === "all" ? slider.max : value}
          text={isLag ? lagText(lab, value) : undefined}
          onInput={(next) => lab.edit(withSlider(lab.scenario.peek(), slider, next), slider.paths.join())}
        />
      ))}
      {hasAll && <WholeRecordSwitch lab={lab} path="model" />}
    </section>
  );
}
