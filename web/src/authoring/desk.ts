/** Where a lab keeps its draft: in memory, and on the site also in the browser's storage. */
import { type Signal, signal } from "@preact/signals";
import * as v from "valibot";
import type { Lab } from "../lab/types.ts";
import { lessonSchema } from "../lessons/schema.ts";
import type { Words } from "../locales/words.ts";
import { type Draft, EMPTY_DRAFT } from "./draft.ts";

const KEY = "filterlab:lesson-draft";

export interface Desk {
  draft: Draft;
  /** The step that is being edited. */
  opened?: number;
  /** The draft before the last change, if that lost something. */
  undo?: { draft: Draft; notice: Words };
  isKept: boolean;
}

const draftSchema = v.object({
  title: lessonSchema.entries.title,
  steps: v.array(v.intersect([lessonSchema.entries.steps.item, v.object({ scenario: v.object({}) })])),
});

function stored(): Draft | undefined {
  try {
    const draft: unknown = JSON.parse(localStorage.getItem(KEY) ?? "null");
    return v.is(draftSchema, draft) ? (draft as Draft) : undefined;
  } catch {
    return undefined;
  }
}

function store(draft: Draft): boolean {
  try {
    localStorage.setItem(KEY, JSON.stringify(draft));
    return true;
  } catch {
    return false;
  }
}

const desks = new WeakMap<Lab, Signal<Desk>>();

export function deskOf(lab: Lab): Signal<Desk> {
  const desk =
    desks.get(lab) ??
    signal<Desk>({ draft: (lab.standalone && stored()) || EMPTY_DRAFT, isKept: lab.standalone });
  desks.set(lab, desk);
  return desk;
}

/** Replaces the draft, and opens a step of it. With a `notice` of what was lost, the change can be undone. */
export function changeDraft(lab: Lab, draft: Draft, opened?: number, notice?: Words): void {
  const desk = deskOf(lab);
  const before = desk.peek().draft;
  const undo = notice && before.steps.length > 0 ? { draft: before, notice } : undefined;
  // An embedded lab leaves its host's storage alone.
  desk.value = { draft, opened, undo, isKept: lab.standalone && store(draft) };
}
