import type { Model } from "../api/index.ts";
import type { ArrayField, Field } from "../kinds/common/fields.ts";
import { labWords } from "../locales/lab.ts";
import { fill } from "../locales/words.ts";
import { fieldsOf, symbolOf, usualValue } from "./fields.ts";
import { subscript } from "./labels.ts";
import { getAt, setAt } from "./paths.ts";
import type { Scenario } from "./schema.ts";
import { matricesOf } from "./sizes.ts";

export type SliderSpec = NonNullable<Scenario["sliders"]>[number];

/** A covariance gets a slider for each of its first variances, up to this many. */
const MOST_VARIANCES = 3;
/** A derived slider reaches this factor either side of where it starts. */
const REACH = 1000;

function varianceSliders(model: Model, field: ArrayField): SliderSpec[] {
  const [matrix, ...later] = matricesOf(model, field);
  if (!matrix || later.length > 0 || getAt(model, `${field.path}.0.0.0`) !== undefined) return [];
  return matrix.slice(0, MOST_VARIANCES).map((row, index) => {
    const decade = 10 ** Math.round(Math.log10(Math.abs(row[index] || 1)));
    const symbol = symbolOf(field) + (matrix.length > 1 ? subscript(index + 1).repeat(2) : "");
    return {
      paths: [`${field.path}.${index}.${index}`],
      label: fill(labWords.named, { name: field.name, symbol }),
      min: decade / REACH,
      max: decade * REACH,
      scale: "log",
    };
  });
}

function slidersFor(model: Model, field: Field): SliderSpec[] {
  if ("covariance" in field && field.covariance === "noise") return varianceSliders(model, field);
  const common = { paths: [field.path], label: field.name };
  if (field.form === "lag") return [{ ...common, min: field.lowest ?? -10, max: 20, scale: "integer" }];
  if (field.form === "number" && field.slider) {
    return [
      { ...common, min: field.slider[0], max: field.slider[1], scale: field.integer ? "integer" : "linear" },
    ];
  }
  return [];
}

/** Sliders for the model at a path of a scenario that names none: its noise variances, its lag and its delay. */
export function deriveSliders(model: Model, at: string): SliderSpec[] {
  return fieldsOf(model)
    .flatMap((field) => slidersFor(model, field))
    .map((slider) => ({ ...slider, paths: slider.paths.map((path) => `${at}.${path}`) }));
}

/** Where a slider stands. Undefined if what it set is gone, as after a change of size. */
export function sliderValue(
  scenario: Scenario,
  { paths: [path = ""] }: SliderSpec,
): number | "all" | undefined {
  const value = getAt(scenario, path);
  if (typeof value === "number" || value === "all") return value;
  if (value !== undefined) return undefined;
  if (path.startsWith("source.faults.")) {
    return scenario.source.kind === "simulation"
      ? usualFault(path.slice("source.faults.".length))
      : undefined;
  }
  const field = fieldsOf(scenario.model).find((each) => `model.${each.path}` === path);
  if (field?.form === "lag") return 0;
  return field?.form === "number" ? usualValue(scenario.model, field) : undefined;
}

/** The value of a fault that is left out. */
export function usualFault(name: string): number {
  return name === "actuatorGain" ? 1 : name === "outlierSize" ? 10 : 0;
}

/** The scenario with a slider moved. A path into something that has been removed is passed over. */
export function withSlider(scenario: Scenario, slider: SliderSpec, value: number): Scenario {
  const isLive = (path: string): boolean =>
    sliderValue(scenario, { ...slider, paths: [path] }) !== undefined ||
    (/\.(lag|delay)$/.test(path) && getAt(scenario, path.replace(/\w+$/, "kind")) !== undefined);
  return slider.paths.filter(isLive).reduce((result, path) => setAt(result, path, value), scenario);
}

/** The scenario without one comparison. Sliders that reach the later ones follow them to their new places. */
export function withoutComparison(scenario: Scenario, index: number): Scenario {
  const moved = (path: string): string[] => {
    const place = Number(/^compare\.(\d+)\./.exec(path)?.[1] ?? -1);
    if (place === index) return [];
    return [place > index ? path.replace(/\d+/, String(place - 1)) : path];
  };
  const compare = scenario.compare?.filter((_, place) => place !== index);
  const sliders = scenario.sliders?.map((slider) => ({ ...slider, paths: slider.paths.flatMap(moved) }));
  return {
    ...scenario,
    compare: compare?.length ? compare : undefined,
    sliders: sliders?.filter(({ paths }) => paths.length > 0),
  };
}
