import type { Model } from "../api/index.ts";
import { experimentWords } from "../locales/experiments.ts";
import { labWords } from "../locales/lab.ts";
import { fill, type Label } from "../locales/words.ts";
import { fieldsOf, symbolOf } from "../scenario/fields.ts";
import { subscript } from "../scenario/labels.ts";
import { getAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";
import { deriveSliders, type SliderSpec } from "../scenario/sliders.ts";

/** Of one field. A list of more would be of no use to choose from. */
const MOST_ENTRIES = 64;

function* numbersIn(value: unknown, keys: string[] = []): Generator<[keys: string[], value: number]> {
  if (typeof value === "number") yield [keys, value];
  if (typeof value !== "object" || value === null) return;
  for (const [key, part] of Object.entries(value)) yield* numbersIn(part, [...keys, key]);
}

/** A slider, with fitting ends, for each number of the model at `at`. */
function targetsIn(model: Model, at: string): SliderSpec[] {
  const usual = deriveSliders(model, at);
  const targets = [...usual];
  for (const field of fieldsOf(model)) {
    // A size cannot change without the arrays that follow it.
    if ("size" in field) continue;
    const isSymmetric = "covariance" in field;
    let count = 0;
    for (const [keys, value] of numbersIn(getAt(model, field.path))) {
      if (++count > MOST_ENTRIES) break;
      const [row, column] = keys.slice(-2).map(Number);
      if (isSymmetric && (row ?? 0) > (column ?? 0)) continue;
      const places = isSymmetric && row !== column ? [keys, [...keys.slice(0, -2), column, row]] : [keys];
      const paths = places.map((place) => [at, field.path, ...place].join("."));
      if (usual.some((slider) => slider.paths[0] === paths[0])) continue;
      const isNamed = keys.some((key) => Number.isNaN(Number(key)));
      const symbol = isNamed
        ? keys.join(" ")
        : symbolOf(field) + keys.map((key) => subscript(Number(key) + 1)).join("");
      const label = keys.length > 0 ? fill(labWords.named, { name: field.name, symbol }) : field.name;
      const size = Math.abs(value) || 1;
      const tidy = (end: number): number => Number(end.toPrecision(6));
      if (isSymmetric && row === column)
        targets.push({ paths, label, min: tidy(size / 100), max: tidy(size * 100), scale: "log" });
      else {
        const min = Math.max(value - size, ("min" in field ? field.min : undefined) ?? -Infinity);
        targets.push({
          paths,
          label,
          min: tidy(min),
          max: tidy(value + size),
          scale: "integer" in field ? "integer" : "linear",
        });
      }
    }
  }
  return targets;
}

/** Every slider that could be added: for the filter's model, and for the world if it has its own. */
export function sliderTargets({ model, source }: Scenario): SliderSpec[] {
  const world = source.kind === "simulation" && source.world ? targetsIn(source.world, "source.world") : [];
  const ofWorld = (name: Label): Label => fill(experimentWords.inTheWorld, { name });
  return [
    ...targetsIn(model, "model"),
    ...world
      .filter(({ paths }) => paths[0] !== "source.world.lag")
      .map((slider) => ({ ...slider, label: ofWorld(slider.label) })),
  ];
}
