import type { ModelWithLikelihood } from "../api/fit.ts";
import type { KindName } from "../api/kind-types.ts";
import type { NonlinearModel, SwitchingModel } from "../api/nonlinear-types.ts";
import type { PolynomialModel } from "../api/polynomial-types.ts";
import type { StructuralModel } from "../api/structural-types.ts";
import type { Model, StateSpaceModel } from "../api/types.ts";
import { adaptive } from "./adaptive.ts";
import type { Kind, KindDeclaration } from "./common/declaration.ts";
import { conditional } from "./conditional.ts";
import { continuous } from "./continuous.ts";
import { deconvolution } from "./deconvolution.ts";
import { kalman } from "./kalman.ts";
import { nonlinear } from "./nonlinear.ts";
import { selfTuning } from "./self-tuning.ts";
import { structural } from "./structural.ts";
import { switching } from "./switching.ts";
import { wiener } from "./wiener.ts";

/** Every kind, in the order of the editor's list. */
export const KINDS: { [Name in KindName]: KindDeclaration<Name> } = {
  kalman,
  continuous,
  structural,
  conditional,
  wiener,
  deconvolution,
  "self-tuning": selfTuning,
  adaptive,
  nonlinear,
  switching,
};

export const KIND_NAMES = Object.keys(KINDS) as KindName[];

/** Stands in for a kind that a link has made up, until the crate refuses it. */
const UNKNOWN: Kind = {
  name: { en: "Unknown", zh: "未知" },
  equations: () => [],
  stateSymbol: "x",
  fields: [],
  blank: {},
  inputSeries: () => null,
  takesTime: () => false,
  measuresDirectly: () => false,
  options: {},
  traces: {},
  cost: () => 0,
  group: "other",
  learning: null,
  isStateSpace: false,
  hasDesign: false,
  canFit: false,
  rivals: [],
};

/** What the model's kind can do. Code asks this, and never what the kind is called. */
export function kindOf({ kind }: Pick<Model, "kind">): Kind {
  return Object.hasOwn(KINDS, kind) ? KINDS[kind] : UNKNOWN;
}

export function isStateSpace(model: Model): model is Extract<Model, StateSpaceModel> {
  return kindOf(model).isStateSpace;
}

export function hasParts(model: Model): model is StructuralModel {
  return "parts" in kindOf(model).traces;
}

export function hasDesign(model: Model): model is PolynomialModel {
  return kindOf(model).hasDesign;
}

export function canFit(model: Model): model is Extract<Model, ModelWithLikelihood> {
  return kindOf(model).canFit;
}

export function hasFormulas(model: Model): model is NonlinearModel {
  return "measure" in kindOf(model).blank;
}

/** It is made of several models. */
export function hasMembers(model: Model): model is SwitchingModel {
  return "models" in kindOf(model).blank;
}
