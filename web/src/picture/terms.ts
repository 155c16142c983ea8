/** The terms of the equations. Each has a mark on the plot and in the picture, and they light up together. */
import { type Signal, signal } from "@preact/signals";
import type { HTMLAttributes } from "preact";
import type { Lab } from "../lab/types.ts";

export const PHASES = ["predict", "measure", "correct"] as const;
export type Phase = (typeof PHASES)[number];

export type Tone = "before" | "prediction" | "measurement" | "estimate";

export const TERMS = {
  before: { tex: "\\hat{x}_{t-1}", tone: "before", phase: "predict" },
  beforeSpread: { tex: "P_{t-1}", tone: "before", phase: "predict" },
  motion: { tex: "F", tone: "prediction", phase: "predict" },
  noise: { tex: "Q", tone: "prediction", phase: "predict" },
  predicted: { tex: "\\hat{x}_{t|t-1}", tone: "prediction", phase: "predict" },
  predictedSpread: { tex: "P_{t|t-1}", tone: "prediction", phase: "predict" },
  measured: { tex: "y", tone: "measurement", phase: "measure" },
  measuredSpread: { tex: "R", tone: "measurement", phase: "measure" },
  sensing: { tex: "H", tone: "measurement", phase: "measure" },
  innovation: { tex: "e", tone: "measurement", phase: "measure" },
  innovationSpread: { tex: "S", tone: "measurement", phase: "measure" },
  gain: { tex: "K", tone: "estimate", phase: "correct" },
  after: { tex: "\\hat{x}_t", tone: "estimate", phase: "correct" },
  afterSpread: { tex: "P_t", tone: "estimate", phase: "correct" },
} as const satisfies Record<string, { tex: string; tone: Tone; phase: Phase }>;

export type TermName = keyof typeof TERMS;
export const TERM_NAMES = Object.keys(TERMS) as TermName[];

export const classOf = (name: TermName): string => `of-${name} tone-${TERMS[name].tone}`;

/** Sets `--lit` on whatever stands for the term that an ancestor's `data-lit` names. */
export const LIGHTING = `${TERM_NAMES.map((name) => `[data-lit="${name}"] .of-${name}`).join()} { --lit: 1; }`;

const litTerms = new WeakMap<Lab, Signal<TermName | undefined>>();

export function litTerm(lab: Lab): Signal<TermName | undefined> {
  const lit = litTerms.get(lab) ?? signal<TermName | undefined>(undefined);
  litTerms.set(lab, lit);
  return lit;
}

/** The attributes of an element whose terms light up under the pointer or the focus. */
export function lighting(lab: Lab): HTMLAttributes<HTMLDivElement> & { "data-lit"?: TermName } {
  const lit = litTerm(lab);
  const light = ({ target }: Event): void => {
    // A handle lights nothing, since the other shapes must stay clear while it is dragged.
    const term = (target as Element).closest("[class*=of-]:not(.grip)");
    lit.value = TERM_NAMES.find((name) => term?.classList.contains(`of-${name}`));
  };
  const dim = (): void => {
    lit.value = undefined;
  };
  return {
    "data-lit": lit.value,
    onPointerOver: light,
    onFocusIn: light,
    // A finger leaves as soon as it lifts, which is too soon to look.
    onPointerLeave: ({ pointerType }) => pointerType !== "touch" && dim(),
    onFocusOut: dim,
  };
}
