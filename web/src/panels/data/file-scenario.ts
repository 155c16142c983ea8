import { type Model, type StructuralModel, validate } from "../../api/index.ts";
import { findColumn } from "../../data/names.ts";
import type { Columns } from "../../data/select.ts";
import type { Reading, Table } from "../../data/types.ts";
import { splitUnit } from "../../data/units.ts";
import { kindOf } from "../../kinds/index.ts";
import { dataWords } from "../../locales/data.ts";
import { fill } from "../../locales/words.ts";
import type { Quantity } from "../../scenario/labels.ts";
import { FORMAT_VERSION, type Scenario } from "../../scenario/schema.ts";
import { withParts } from "../../scenario/with-parts.ts";
import { isAsFitted } from "../fit/adopt.ts";

export type FileSource = Extract<Scenario["source"], { kind: "file" }>;

export function fileSource(name: string, { y, input, sd, time }: Columns, reading: Reading): FileSource {
  const settled = Object.entries(reading).filter(([, value]) => value !== undefined);
  return {
    kind: "file",
    name,
    columns: {
      y: [...y],
      ...(input && { input: [...input] }),
      ...(sd && { sd: [...sd] }),
      ...(time !== undefined && { time }),
    },
    ...(settled.length > 0 && { reading: Object.fromEntries(settled) }),
  };
}

function quantities(table: Table, keys: readonly string[] = []): Quantity[] {
  return keys.map((key) => {
    const index = findColumn(table.columns, key, "y");
    const { name = "", unit } = table.columns[index] ?? {};
    const split = splitUnit(name);
    const bare = split.unit === unit ? split.name : name;
    return { name: bare || fill(dataWords.unnamed, { number: index + 1 }), ...(unit && { unit }) };
  });
}

/** A fitted model's filter, drawn beside its smoother. */
export function startingScenario(model: Model, source: FileSource, table: Table): Scenario {
  const y = quantities(table, source.columns.y);
  const hasSlopes = validate(model).x > y.length;
  const slopeOf = kindOf(model).takesTime(model) ? dataWords.rateOf : dataWords.slopeOf;
  const x = y.flatMap((level) =>
    hasSlopes ? [level, { name: fill(slopeOf, { name: level.name }) }] : [level],
  );
  return {
    version: FORMAT_VERSION,
    title: source.name,
    model,
    source,
    compare: [{ label: dataWords.smoothed, model: { ...model, lag: "all" } as Model }],
    labels: { x, y },
    view: { open: ["data"] },
  };
}

/** A model that `identify` found, drawn as its signal and its parts. */
export function foundScenario(model: StructuralModel, source: FileSource, table: Table): Scenario {
  const { y, input } = source.columns;
  const labels = { y: quantities(table, y), ...(input && { input: quantities(table, input) }) };
  const view = { open: ["data"] };
  return withParts({ version: FORMAT_VERSION, title: source.name, model, source, labels, view }, model);
}

/** The scenario on other data. What described the old data goes; the very same file loses nothing. */
export function keptScenario(kept: Scenario, source: FileSource, table: Table): Scenario {
  const old = kept.source.kind === "file" ? kept.source : undefined;
  const sameColumns = String(old?.columns.y) === String(source.columns.y);
  if (
    old?.name === source.name &&
    sameColumns &&
    String(old.columns.input) === String(source.columns.input)
  ) {
    const sameRows = JSON.stringify(old.reading) === JSON.stringify(source.reading);
    const { edits, ...rest } = kept;
    return { ...rest, source, ...(sameRows && edits && { edits }) };
  }
  const { model, forecast, sliders, labels, view } = kept;
  const isSameData = old?.name === source.name && sameColumns;
  const compare = kept.compare?.filter((entry) => isSameData || !isAsFitted(entry));
  const y = quantities(table, source.columns.y);
  // Names of hidden states, such as velocities, belong to the model; a state that is just measured does not.
  const x = sameColumns || (!old && (labels?.x?.length ?? 0) > y.length) ? labels?.x : undefined;
  const live = sliders?.filter(({ paths }) => paths.some((path) => !path.startsWith("source.")));
  return {
    version: FORMAT_VERSION,
    title: source.name,
    model,
    source,
    ...(compare?.length ? { compare } : {}),
    ...(forecast && { forecast }),
    ...(live?.length ? { sliders: live } : {}),
    labels: { y, input: quantities(table, source.columns.input), ...(x && { x }) },
    view: {
      ...view,
      open: [...new Set([...(view?.open ?? []), "data"])].filter((panel) => panel !== "lessons"),
    },
  };
}
