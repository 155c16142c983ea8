/** A change of kind that keeps what the model says about the user's data. */
import { FilterlabError, init, type Model, type TimeUnit, validate } from "../../api/index.ts";
import { unitNear } from "../../api/time.ts";
import type { Recording } from "../../data/recording.ts";
import { TIME_UNITS } from "../../kinds/common/time-units.ts";
import { hasFormulas, hasParts, kindOf } from "../../kinds/index.ts";
import { changeWords } from "../../locales/parts.ts";
import { say } from "../../locales/words.ts";
import { type Fitter, startingModel } from "../../panels/data/starting-model.ts";
import { counterpart } from "../../scenario/counterpart.ts";
import { fieldsOf, startOf } from "../../scenario/fields.ts";
import { identifyArguments } from "../../scenario/identify-arguments.ts";
import { quantity } from "../../scenario/labels.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { padded, withKind } from "../../scenario/reshape.ts";
import { dataFor, type Run } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { isMatrix } from "../../scenario/sizes.ts";
import { meanInterval, timesFor } from "../../scenario/times.ts";
import { withParts } from "../../scenario/with-parts.ts";
import { type CallOptions, callInWorker } from "../../worker/pool.ts";
import type { Lab } from "../types.ts";
import { asMatrices, type Change } from "./as-matrices.ts";

type Kind = Model["kind"];

/** Enough rows to tell whether a model runs at all. */
const TRIAL_ROWS = 50;
/** The variance of a vague start, as a multiple of the sensor's. */
const VAGUE = 1e4;

export function applyChange(lab: Lab, { scenario, recording, notes }: Change): void {
  if (recording) lab.open(scenario, recording);
  else lab.edit(scenario);
  const [en, zh] = [notes.map((note) => note.en).join(" "), notes.map((note) => note.zh).join("")];
  lab.message.value = notes.length > 0 ? { en, zh } : undefined;
}

/** The model's counterpart, with the record's mean interval as the length of a row. */
function counterpartOn({ time }: Run, model: Model, kind: Kind): Model | undefined {
  if (kindOf(model).takesTime(model)) return counterpart(model, kind, meanInterval(timesFor(model, time)));
  const seconds = time.dates ? 1 : time.secondsPerUnit;
  const hasUnit = seconds && fieldsOf(withKind(model, kind)).some(({ path }) => path === "timeUnit");
  if (!hasUnit) return counterpart(model, kind, meanInterval(time.values));
  const unit: TimeUnit = unitNear(seconds * meanInterval(time.values));
  const changed = counterpart(model, kind, (seconds * meanInterval(time.values)) / TIME_UNITS[unit].seconds);
  return changed && setAt(changed, "timeUnit", unit);
}

/** Formulas need a stated start. Where `old` had none, it is a vague one at each sensor's first reading. */
function startedAt({ y }: Recording, old: Model, model: Model): Model {
  const H = getAt(old, "H");
  if (!hasFormulas(model) || startOf(old) === "stated" || !isMatrix(H)) return model;
  const x0 = model.states.map(
    (_, state) => y[H.findIndex((row) => row.indexOf(1) === state)]?.find(Number.isFinite) ?? 0,
  );
  const variance = VAGUE * Math.max(...model.R.flat());
  return { ...model, x0, P0: padded([], x0.length, x0.length, variance) };
}

/** Whether a model takes the first rows of a record. One that waits for an input column is let through. */
async function runs(model: Model, recording: Recording, { signal }: CallOptions): Promise<boolean> {
  if (kindOf(model).inputSeries(model)) return true;
  const head = (values: Float64Array): Float64Array => values.slice(0, TRIAL_ROWS);
  const y = recording.y.map(head);
  const time = kindOf(model).takesTime(model) ? y[0]?.map((_, row) => row) : undefined;
  try {
    await callInWorker("estimate", [model, dataFor(model, { y, time })], { signal });
    return true;
  } catch (error) {
    if (error instanceof FilterlabError) return false;
    throw error;
  }
}

function isValid(model: Model): boolean {
  try {
    validate(model);
    return true;
  } catch (error) {
    if (error instanceof FilterlabError) return false;
    throw error;
  }
}

/** Where the states are other ones, their names go. Each that is now a measured signal takes that one's name. */
function withModel(scenario: Scenario, model: Model, channels: number, sameStates: boolean): Scenario {
  const changed = { ...scenario, model, sliders: undefined, question: undefined };
  if (hasParts(model)) return withParts(changed, model);
  if (sameStates) return changed;
  const isSignal = kindOf(model).measuresDirectly(model, 0, 0);
  const x = isSignal ? Array.from({ length: channels }, (_, at) => quantity(scenario, "y", at)) : undefined;
  // A comparison is drawn state by state, and the old model's states are no longer these.
  const compare = scenario.compare?.filter((entry) =>
    kindOf(entry.model).measuresDirectly(entry.model, 0, 0),
  );
  return {
    ...changed,
    compare: isSignal && compare?.length ? compare : undefined,
    labels: { ...scenario.labels, x },
    view: { ...scenario.view, state: undefined, plane: undefined },
  };
}

async function onRecord(
  start: Change,
  run: Run,
  recording: Recording,
  kind: Kind,
  options: CallOptions,
): Promise<Change> {
  const { scenario, notes } = start;
  const { model } = scenario;
  const channels = recording.y.length;
  const same = kind === model.kind ? model : isValid(model) && counterpartOn(run, model, kind);
  if (same && (await runs(same, recording, options))) {
    const sameStates = kindOf(same).stateSymbol === kindOf(model).stateSymbol;
    return {
      ...start,
      scenario: withModel(scenario, startedAt(recording, model, same), channels, sameStates),
    };
  }
  const plain = withKind(model, kind);
  if (hasParts(plain)) {
    const names = recording.y.map((_, channel) => say(quantity(scenario, "y", channel).name, "en"));
    const found = await callInWorker("identify", identifyArguments(recording, names), options);
    const warnings = found.warningDetails.map(({ text }) => text);
    return {
      scenario: withModel(scenario, found.model, channels, false),
      notes: [changeWords.fromData, ...warnings],
    };
  }
  const fit: Fitter = async (rough, data, free) =>
    (await callInWorker("fit", [rough, data, { free }], options)).model as typeof rough;
  const level = (await startingModel("level", recording, fit)).model as Model;
  const changed = counterpartOn(run, setAt(level, "lag", getAt(model, "lag")), kind) ?? withKind(level, kind);
  return {
    ...start,
    scenario: withModel(scenario, startedAt(recording, level, changed), channels, false),
    notes: [...notes, changeWords.fromLevel],
  };
}

/** Changes the kind of the scenario's own model. An edit made in the meantime is left alone. */
export async function changeKind(lab: Lab, kind: Kind, options: CallOptions): Promise<void> {
  await init();
  const [present, run] = [lab.scenario.peek(), lab.run.peek()];
  const { model } = present;
  const start: Change =
    hasParts(model) && isValid(model) ? asMatrices(present, model, run) : { scenario: present, notes: [] };
  const recording = start.recording ?? lab.recording.peek();
  let change: Change = start;
  if (run && recording) change = await onRecord(start, run, recording, kind, options);
  else {
    const old = start.scenario.model;
    const changed = (run && isValid(old) && counterpartOn(run, old, kind)) || withKind(old, kind);
    const sameStates = kindOf(changed).stateSymbol === kindOf(old).stateSymbol;
    const scenario = withModel(start.scenario, changed, run?.data.y.length ?? 1, sameStates);
    // The parts made the data only while the states were theirs.
    const isOwnWorld = !sameStates && getAt(scenario, "source.world") === model;
    change = { ...start, scenario: isOwnWorld ? setAt(scenario, "source.world", undefined) : scenario };
  }
  options.signal?.throwIfAborted();
  if (lab.scenario.peek().model === model) {
    const loses = (path: string): boolean =>
      getAt(model, path) !== undefined &&
      !fieldsOf(change.scenario.model).some((field) => field.path === path);
    const losses = [
      ...(loses("gate") ? [changeWords.noGate] : []),
      ...(loses("wrap") ? [changeWords.noAngles] : []),
    ];
    applyChange(lab, { ...change, notes: [...change.notes, ...losses] });
  }
}
