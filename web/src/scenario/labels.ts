import { kindOf } from "../kinds/index.ts";
import { labWords } from "../locales/lab.ts";
import { fill, type Label } from "../locales/words.ts";
import { getAt } from "./paths.ts";
import type { Scenario } from "./schema.ts";

export interface Quantity {
  name: Label;
  unit?: Label;
}

export function subscript(index: number): string {
  return String(index).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉".charAt(Number(digit)));
}

/** The name and unit of one state, measurement or input: the scenario's, the file's, the model's, or its symbol. */
export function quantity(scenario: Scenario, group: "x" | "y" | "input", index: number): Quantity {
  const given = scenario.labels?.[group]?.[index];
  if (given) return given;
  const { source, model } = scenario;
  const column = source.kind === "file" && group !== "x" ? source.columns[group]?.[index] : undefined;
  const named = group === "y" ? undefined : getAt(model, `${group === "x" ? "states" : "inputs"}.${index}`);
  const symbol = { x: kindOf(model).stateSymbol, y: "y", input: "u" }[group];
  return { name: column ?? (typeof named === "string" ? named : symbol + subscript(index + 1)) };
}

export function timeQuantity({ labels, source }: Scenario): Quantity {
  const column = source.kind === "file" ? source.columns.time : undefined;
  return column === undefined ? (labels?.time ?? { name: labWords.stepAxis }) : { name: column };
}

/** "Position (m)" */
export function withUnit({ name, unit }: Quantity): Label {
  return unit ? fill(labWords.withUnit, { name, unit }) : name;
}
