import { type Model, type StructuralModel, toMatrices } from "../../api/index.ts";
import type { Recording } from "../../data/recording.ts";
import { changeWords, partWords } from "../../locales/parts.ts";
import { fill, say, type Words } from "../../locales/words.ts";
import { type Quantity, quantity } from "../../scenario/labels.ts";
import { prefixFor } from "../../scenario/part-numbers.ts";
import { getAt } from "../../scenario/paths.ts";
import { dataFor, type Run } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { inMetres, withParts } from "../../scenario/with-parts.ts";

/** A scenario that is about to take the present one's place. */
export interface Change {
  scenario: Scenario;
  /** Given if the data change too. */
  recording?: Recording;
  /** What the user should know of the change. */
  notes: Words[];
}

function onOwnScale(scenario: Scenario, model: StructuralModel, channel: number): Quantity {
  const own = quantity(scenario, "y", channel);
  const isLog = getAt(model, `${prefixFor(model, channel)}log`);
  return inMetres(model, channel) ?? (isLog ? { name: fill(partWords.logOf, { name: own.name }) } : own);
}

/** The scenario with its parts written out as matrices, and its data as those take them. */
export function asMatrices(present: Scenario, model: StructuralModel, run?: Run): Change {
  const written = toMatrices(model, run && dataFor(model, run.data));
  const named = withParts(present, model);
  const { source } = present;
  const { parts: _, ...view } = named.view ?? {};
  const scenario: Scenario = {
    ...named,
    model: written.model as Model,
    sliders: undefined,
    question: undefined,
    view,
  };
  const notes = written.warningDetails.flatMap(({ code, text }) => (code === "own-scale" ? [] : [text]));
  const isRescaled = notes.length < written.warningDetails.length;
  if (!isRescaled) {
    // The matrices do not say where a simulation starts, so the parts go on making the data.
    const kept = source.kind === "simulation" ? { ...source, world: source.world ?? model } : source;
    return { scenario: { ...scenario, source: kept }, notes };
  }

  const y = (run?.data.y ?? []).map((_, channel) => onOwnScale(present, model, channel));
  const rescaled = { ...scenario, labels: { ...scenario.labels, y }, compare: undefined, edits: undefined };
  notes.unshift(changeWords.scaledData);
  if (source.kind === "simulation")
    return { scenario: { ...rescaled, source: { ...source, world: undefined } }, notes };
  // Under names of their own, these columns are never taken for the file's when a link asks for it again.
  const columns = {
    y: y.map(({ name }) => `${say(name, "en")} (scaled)`),
    ...(source.kind === "file" && source.columns.time !== undefined && { time: source.columns.time }),
  };
  const name = say(changeWords.scaledName, "en", { name: source.name });
  const { y: values = [], sd } = written.data ?? {};
  return {
    scenario: { ...rescaled, source: { kind: "file", name, columns } },
    recording: { y: values, ...(sd?.length ? { sd } : {}), time: run?.recording?.time },
    notes,
  };
}
