/** Puts a structural model into a scenario, with the names, the sliders and the view that follow from its parts. */
import { partsOf, type StructuralModel } from "../api/index.ts";
import { fieldWords } from "../locales/fields.ts";
import { partWords as words } from "../locales/parts.ts";
import { fill, type Label } from "../locales/words.ts";
import { type Quantity, quantity } from "./labels.ts";
import { firstChannel, partsAt, rangeOf, structurePrefixes } from "./part-numbers.ts";
import { MOST_SLIDERS, type Scenario } from "./schema.ts";
import type { SliderSpec } from "./sliders.ts";

/** As many as a scenario can name. */
const MOST_NAMES = 256;
const LAG: SliderSpec = { paths: ["model.lag"], label: fieldWords.lag, min: -10, max: 20, scale: "integer" };

/** The channels of a track's longitude and latitude, which is the order of a map's axes. */
export function trackChannels({ track }: StructuralModel): number[] {
  return track ? [track.longitude ?? 1, track.latitude ?? 0] : [];
}

/** A channel of `y` as the parts see it, where that is in metres. */
export function inMetres(model: StructuralModel, channel: number): Quantity | undefined {
  const name = [words.east, words.north][trackChannels(model).indexOf(channel)];
  return name && { name, unit: "m" };
}

function slidersOf(scenario: Scenario, model: StructuralModel): SliderSpec[] {
  const prefixes = structurePrefixes(model);
  const sliders = prefixes.flatMap((prefix, structure) => {
    const channel = quantity(scenario, "y", firstChannel(model, structure)).name;
    return partsAt(model, prefix).flatMap((part) => {
      // Where the data state their accuracy, its factor is what sets the noise.
      const size = part.numbers.some(({ name }) => name === "scale") ? "scale" : "sd";
      return part.numbers
        .filter(({ name, value }) => name === size && value > 0)
        .map((number) => {
          const name = fill(words.numberOf, { part: part.label, number: number.label });
          const label = prefixes.length > 1 ? fill(words.ofChannel, { channel, name }) : name;
          return { paths: [`model.${number.path}`], label, ...rangeOf(number, 0) };
        });
    });
  });
  return [...sliders.slice(0, MOST_SLIDERS - 1), LAG];
}

/** It refuses a model that is not valid. */
export function withParts(scenario: Scenario, model: StructuralModel): Scenario {
  const { states } = partsOf(model);
  const firstState = (channel: number): number => states.findIndex((state) => state.channel === channel);
  const isSeveral = states.some(({ channel }) => channel > 0);
  const x = states.slice(0, MOST_NAMES).map(({ label, channel }, state): Quantity => {
    const axis = inMetres(model, channel);
    if (axis && state === firstState(channel)) return axis;
    const owner: Label = (axis ?? quantity(scenario, "y", channel)).name;
    return { name: isSeveral ? fill(words.ofChannel, { channel: owner, name: label }) : label };
  });
  const [east, north] = trackChannels(model).map(firstState);
  const { state: _state, plane: _plane, ...view } = scenario.view ?? {};
  return {
    ...scenario,
    model,
    labels: { ...scenario.labels, x },
    sliders: slidersOf(scenario, model),
    view: {
      ...view,
      parts: true,
      ...(east !== undefined && north !== undefined && { plane: [east, north] }),
    },
  };
}
