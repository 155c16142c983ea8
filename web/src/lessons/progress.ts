import { type Signal, signal } from "@preact/signals";
import type { Lab } from "../lab/types.ts";

const KEY = "filterlab-progress";

/** How far a student has come in the built-in course. */
export interface Progress {
  /** The steps whose question was answered or whose challenge was passed, by `stepKey`. */
  done: string[];
  /** The step that was last turned to. */
  last?: string;
}

export const stepKey = (id: string, step: number): string => `${id} ${step}`;

const byLab = new WeakMap<Lab, Signal<Progress>>();

function stored(): Progress | undefined {
  try {
    const { done, last } = JSON.parse(localStorage.getItem(KEY) ?? "");
    return { done: done.map(String), last: last && String(last) };
  } catch {
    // Nothing is stored, or it is damaged, or the browser allows no storage.
    return undefined;
  }
}

/** The site remembers it. A lab in someone else's page leaves their storage alone, and remembers it while it runs. */
export function progressOf(lab: Lab): Signal<Progress> {
  const progress = byLab.get(lab) ?? signal((lab.standalone && stored()) || { done: [] });
  byLab.set(lab, progress);
  return progress;
}

export function changeProgress(lab: Lab, change: (before: Progress) => Progress): void {
  const progress = progressOf(lab);
  // Another tab may have got further meanwhile.
  progress.value = change((lab.standalone && stored()) || progress.peek());
  try {
    if (lab.standalone) localStorage.setItem(KEY, JSON.stringify(progress.peek()));
  } catch {
    // Without storage, progress lasts until the page is closed.
  }
}

export function markDone(lab: Lab, key: string): void {
  changeProgress(lab, ({ done }) => ({ done: [...new Set([...done, key])], last: key }));
}
