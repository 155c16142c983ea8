import type { KindGroup } from "../../api/engine.ts";
import type { KindName, KindTypes } from "../../api/kind-types.ts";
import type { PolynomialModel } from "../../api/polynomial-types.ts";
import type { Model, Outputs, StateSpaceModel, Traces } from "../../api/types.ts";
import type { Label, Words } from "../../locales/words.ts";
import type { RunSize } from "./cost.ts";
import type { Field } from "./fields.ts";

/**
 * What the page and the command know of a kind. Nothing here has a default, so a kind that leaves something
 * out does not compile. A model that reaches these functions has not been validated, and may be malformed.
 */
export interface Kind<Described = Model> {
  /** In the editor's list of estimators. */
  name: Words;
  /** In TeX, one a line. */
  equations(model: Described): readonly Label[];
  /** The letter for what `x` estimates. */
  stateSymbol: string;

  /** The editors, the derived sliders and resizing all follow these. */
  fields: readonly Field[];
  /** What a new model of this kind holds before `fields` are filled in, such as an order. */
  blank: object;

  /** The series of the data that carries the model's inputs, if it has any. */
  inputSeries(model: Described): "u" | "v" | null;
  /** Whether it follows the time of each row, and so needs it. Any other kind only warns of uneven times. */
  takesTime(model: Described): boolean;
  /** Whether a channel of `y` measures one state and nothing else, so that it belongs in that state's plot. */
  measuresDirectly(model: Described, channel: number, state: number): boolean;

  /** The options of `estimate` that it serves. */
  options: { [Name in keyof Outputs | "forecast"]?: true };
  /** Each trace that it adds to a result, and whether that goes into a CSV, in the order of the columns. */
  traces: { [Name in keyof Traces]?: "exported" | "not exported" };

  /** A rough count of the multiplications in a run. A dear run goes to a worker. */
  cost(size: RunSize, model: Described): number;
  /** Decides which wasm modules have it. Only the complete one has the group `other`. */
  group: KindGroup;

  /** It learns its model from the data, and keeps the world under `truth`. Its `theta` counts from this index. */
  learning: { firstCoefficient: number } | null;
  /** It is the Kalman recursion on its own matrices, which the Step panel shows and a program can carry. */
  isStateSpace: boolean;
  /** `design` takes it. */
  hasDesign: boolean;
  /** `fit` takes it. */
  canFit: boolean;
  /** Other kinds that are worth comparing with it on the same model. */
  rivals: readonly { label: Words; kind: KindName }[];
}

type ModelOf<Name extends KindName> = KindTypes[Name]["model"];
type Takes<Name extends KindName, Accepted> = ModelOf<Name> extends Accepted ? true : false;
type TraceOf<Name extends KindName> = KindTypes[Name]["always" | "sometimes"] & keyof Traces;

/** A kind whose declarations agree with its types in `api/kind-types.ts`. */
export type KindDeclaration<Name extends KindName> = Kind<ModelOf<Name>> & {
  options: Record<KindTypes[Name]["options"], true>;
  traces: Record<TraceOf<Name>, unknown>;
  isStateSpace: Takes<Name, StateSpaceModel>;
  hasDesign: Takes<Name, PolynomialModel>;
};
