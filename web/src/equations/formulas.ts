/** Reading a model's formulas, and the edits that keep them in agreement with its names and matrices. */
import { type Formula, readFormula } from "../api/equations.ts";
import { FilterlabError, type Matrix, type NonlinearModel } from "../api/index.ts";
import { equationWords as words } from "../locales/equations.ts";
import { fill, type Words } from "../locales/words.ts";
import { setAt } from "../scenario/paths.ts";
import { resized } from "../scenario/reshape.ts";
import { isMatrix } from "../scenario/sizes.ts";

/** A model from a link may hold anything where a list of texts belongs. */
export function texts(list: unknown): string[] {
  return Array.isArray(list) ? list.map(String) : [];
}

export function entriesOf<Value>(record?: Readonly<Record<string, Value>>): [string, Value][] {
  return typeof record === "object" && record !== null ? Object.entries(record) : [];
}

export function motionOf(model: NonlinearModel): "next" | "rates" {
  return model.rates ? "rates" : "next";
}

export function declaredNames({ states, inputs, parameters, definitions }: NonlinearModel): string[] {
  const named = [...entriesOf(parameters), ...entriesOf(definitions)].map(([name]) => name);
  return [...texts(states), ...texts(inputs), ...named];
}

/** What a call gives, or its refusal. */
export function outcomeOf<Result>(call: () => Result): Result | FilterlabError {
  try {
    return call();
  } catch (error) {
    if (error instanceof FilterlabError) return error;
    throw error;
  }
}

/** The names in a formula that need declaring. One that cannot be read has none. */
export function namesIn(formula: string): Formula["names"] {
  const read = outcomeOf(() => readFormula(formula));
  return read instanceof FilterlabError ? [] : read.names.filter(({ isBuiltIn }) => !isBuiltIn);
}

/** Why the model cannot take a new name, if it cannot. */
export function objectionTo(model: NonlinearModel, name: string): Words | undefined {
  if (namesIn(name)[0]?.name !== name) return fill(words.notAName, { name });
  return declaredNames(model).includes(name) ? fill(words.taken, { name }) : undefined;
}

function freshName(model: NonlinearModel, stem: string): string {
  const taken = new Set(declaredNames(model));
  let number = stem === "x" ? texts(model.states).length + 1 : 1;
  while (taken.has(stem + number)) number++;
  return stem + number;
}

/** The model with a name changed where it is declared, and in every formula. */
export function renamed(model: NonlinearModel, from: string, to: string): NonlinearModel {
  const name = (old: string): string => (old === from ? to : old);
  const formula = (old: string): string =>
    namesIn(old).reduceRight(
      (text, use) => (use.name === from ? text.slice(0, use.start) + to + text.slice(use.end) : text),
      old,
    );
  const { inputs, parameters, definitions } = model;
  const motion = motionOf(model);
  return {
    ...model,
    states: texts(model.states).map(name),
    [motion]: texts(model[motion]).map(formula),
    measure: texts(model.measure).map(formula),
    ...(inputs && { inputs: texts(inputs).map(name) }),
    ...(parameters && {
      parameters: Object.fromEntries(entriesOf(parameters).map(([key, value]) => [name(key), value])),
    }),
    ...(definitions && {
      definitions: Object.fromEntries(
        entriesOf(definitions).map(([key, text]) => [name(key), formula(String(text))]),
      ),
    }),
  };
}

/** The model with a last state that stays as it is. */
export function withState(model: NonlinearModel): NonlinearModel {
  const [name, motion] = [freshName(model, "x"), motionOf(model)];
  const states = [...texts(model.states), name];
  const formulas = [...texts(model[motion]), motion === "next" ? name : "0"];
  return resized({ ...model, states, [motion]: formulas }, { states: states.length }) as NonlinearModel;
}

export function withSensor(model: NonlinearModel): NonlinearModel {
  const measure = [...texts(model.measure), texts(model.states).at(-1) ?? "0"];
  return resized({ ...model, measure }, { outputs: measure.length }) as NonlinearModel;
}

export function withDefinition(model: NonlinearModel): NonlinearModel {
  return setAt(model, `definitions.${freshName(model, "d")}`, "0");
}

/** The model without one entry of each list, and without that row and column of each matrix. */
function withoutIndex(
  model: NonlinearModel,
  fields: (keyof NonlinearModel)[],
  index: number,
): NonlinearModel {
  const cut = (value: unknown): unknown =>
    Array.isArray(value) ? value.toSpliced(index, 1).map(cut) : value;
  return fields.reduce((result, field) => setAt(result, field, cut(model[field])), model);
}

export function withoutState(model: NonlinearModel, index: number): NonlinearModel {
  return withoutIndex(model, ["states", motionOf(model), "x0", "Q", "P0"], index);
}

export function withoutSensor(model: NonlinearModel, index: number): NonlinearModel {
  return withoutIndex(model, ["measure", "R", "wrap"], index);
}

function scaled(matrix: Matrix, factor: number): Matrix {
  if (!isMatrix(matrix)) return matrix;
  return matrix.map((row) => row.map((entry) => Number((entry * factor).toPrecision(12))));
}

/** Steps as rates, or rates as steps, by Euler's rule for rows that are `step` apart. */
export function inOtherForm(model: NonlinearModel, step: number): NonlinearModel {
  const { next, rates, timeUnit: _, ...rest } = model;
  const states = texts(model.states);
  const opening = (index: number): string => `${states[index]} + ${step === 1 ? "" : `${step}*`}(`;
  if (rates) {
    const stepOf = (rate: string, index: number): string =>
      rate.trim() === "0" ? `${states[index]}` : `${opening(index)}${rate})`;
    return { ...rest, next: texts(rates).map(stepOf), Q: scaled(model.Q, step) };
  }
  const rateOf = (formula: string, index: number): string => {
    if (formula.trim() === states[index]) return "0";
    const inner = formula.slice(opening(index).length, -1);
    const isEuler =
      formula === `${opening(index)}${inner})` && !(outcomeOf(() => readFormula(inner)) instanceof Error);
    return isEuler ? inner : `((${formula}) - ${states[index]})/${step}`;
  };
  return { ...rest, rates: texts(next).map(rateOf), Q: scaled(model.Q, 1 / step) };
}
