import type { Model } from "../api/index.ts";
import { kindOf } from "../kinds/index.ts";
import { say } from "../locales/words.ts";
import { quantity } from "../scenario/labels.ts";
import { getAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";

/** The user's names for the channels of a run. A channel that has none goes by its number. */
export interface OwnNames {
  x: readonly (string | undefined)[];
  y: readonly string[];
  input: readonly string[];
}

/** For each trace: the channels that it is about, and what follows a channel's name. */
const TRACE_NAMES: Record<string, [keyof OwnNames, string]> = {
  y: ["y", ""],
  input: ["input", ""],
  x: ["x", "_estimate"],
  variance: ["x", "_variance"],
  innovation: ["y", "_innovation"],
  innovationVariance: ["y", "_innovation_variance"],
  sd: ["y", "_measurement_sd"],
  signal: ["y", "_signal"],
  signalVariance: ["y", "_signal_variance"],
  rejected: ["y", "_rejected"],
  yForecast: ["y", "_forecast"],
  yForecastVariance: ["y", "_forecast_variance"],
  u: ["input", "_estimate"],
  uVariance: ["input", "_variance"],
  uSmoothed: ["input", "_smoothed"],
  uSmoothedVariance: ["input", "_smoothed_variance"],
};

/** Such as `lat_estimate`, or `x1` where the channel has no name. */
export function traceName(trace: string, channel: number, names?: OwnNames): string {
  const [group, ending] = TRACE_NAMES[trace] ?? [];
  const own = group && names?.[group][channel];
  return own ? own + ending : `${trace}${channel + 1}`;
}

/** Each state takes its name in the model, or that of the first column that measures it directly, if any does. */
export function stateNames(model: Model, states: number, y: readonly string[]): (string | undefined)[] {
  const [kind, own] = [kindOf(model), getAt(model, "states")];
  if (Array.isArray(own)) return own;
  return Array.from({ length: states }, (_, state) =>
    y.find((_, channel) => kind.measuresDirectly(model, channel, state)),
  );
}

/** The names that a scenario made from a file shows on its plots. A simulation's columns go by their numbers. */
export function scenarioNames(scenario: Scenario, states: number): OwnNames | undefined {
  const { source, labels, model } = scenario;
  if (source.kind !== "file") return undefined;
  const named = (group: "y" | "input"): string[] =>
    (source.columns[group] ?? []).map((_, channel) => say(quantity(scenario, group, channel).name, "en"));
  const measured = labels?.y ? stateNames(model, states, named("y")) : [];
  const x = labels?.x?.map(({ name }) => say(name, "en")) ?? measured;
  return { x, y: named("y"), input: named("input") };
}

/** A user's names may repeat, or be ones that the result has too. Each later one gets its count: `lat`, `lat_2`. */
export function withDistinctNames<Named extends { name: string }>(columns: readonly Named[]): Named[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    let { name } = column;
    for (let count = 2; taken.has(name); count++) name = `${column.name}_${count}`;
    taken.add(name);
    return { ...column, name };
  });
}
