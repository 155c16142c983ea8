import { FilterlabError } from "../api/error.ts";
import type { Lab } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import { fill } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Lesson } from "./schema.ts";
import { stepScenario } from "./steps.ts";

/** The built-in lessons in the order of a course. Each file loads when it is opened. */
export const LESSONS: readonly { id: string; load: () => Promise<{ default: unknown }> }[] = [
  { id: "scalar", load: () => import("./course/scalar.json") },
  { id: "vector", load: () => import("./course/vector.json") },
  { id: "mistuning", load: () => import("./course/mistuning.json") },
  { id: "smoothing", load: () => import("./course/smoothing.json") },
  { id: "nile", load: () => import("./course/nile.json") },
  { id: "conditional", load: () => import("./course/conditional.json") },
  { id: "wiener", load: () => import("./course/wiener.json") },
  { id: "deconvolution", load: () => import("./course/deconvolution.json") },
  { id: "self-tuning", load: () => import("./course/self-tuning.json") },
  { id: "adaptive", load: () => import("./course/adaptive.json") },
];

/** A built-in lesson by its id, or a lecturer's own from the parsed JSON of its file. */
export async function loadLesson(lesson: unknown): Promise<Lesson> {
  if (typeof lesson !== "string") return (await import("./check.ts")).checkLesson(lesson);
  const entry = LESSONS.find(({ id }) => id === lesson);
  if (!entry) {
    const ids = LESSONS.map(({ id }) => id).join(", ");
    throw new FilterlabError("lesson", "unknown", fill(words.unknownLesson, { id: lesson, ids }));
  }
  // The tests validate these files, so that the first screen need not load the validator.
  return (await entry.load()).default as Lesson;
}

/** The scenario of one step. It carries a lecturer's own lesson, so that links and reloads keep it. */
export async function lessonScenario(source: unknown, step = 0): Promise<Scenario> {
  const lesson = await loadLesson(source);
  return stepScenario(lesson, step, typeof source !== "string");
}

export async function openLesson(lab: Lab, source: unknown, step = 0): Promise<void> {
  lab.open(await lessonScenario(source, step));
}
