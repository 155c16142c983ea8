import { FilterlabError } from "../api/error.ts";
import type { Lab } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import { fill } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Lesson } from "./schema.ts";
import { stepScenario } from "./steps.ts";

/** The built-in lessons in the order of the course. Each file loads when it is opened. */
export const LESSONS: readonly { id: string; load: () => Promise<{ default: unknown }> }[] = [
  { id: "scalar", load: () => import("./course/scalar.json") },
  { id: "mistuning", load: () => import("./course/mistuning.json") },
  { id: "vector", load: () => import("./course/vector.json") },
  { id: "smoothing", load: () => import("./course/smoothing.json") },
  { id: "nile", load: () => import("./course/nile.json") },
  { id: "conditional", load: () => import("./course/conditional.json") },
  { id: "wiener", load: () => import("./course/wiener.json") },
  { id: "deconvolution", load: () => import("./course/deconvolution.json") },
  { id: "self-tuning", load: () => import("./course/self-tuning.json") },
  { id: "adaptive", load: () => import("./course/adaptive.json") },
];

/** Steps that links may still name, and where they are now. */
const MOVED = new Map<string, { id: string; step: number }>();

export function presentPlace(id: string, step: number): { id: string; step: number } {
  return MOVED.get(`${id} ${step}`) ?? { id, step };
}

/** The entry of a built-in lesson. Any other id is refused. */
export function checkBuiltIn(id: string): (typeof LESSONS)[number] {
  const entry = LESSONS.find((lesson) => lesson.id === id);
  if (entry) return entry;
  const ids = LESSONS.map((lesson) => lesson.id).join(", ");
  throw new FilterlabError("lesson", "unknown", fill(words.unknownLesson, { id, ids }));
}

/** A built-in lesson by its id, or a lecturer's own from the parsed JSON of its file. */
export async function loadLesson(lesson: unknown): Promise<Lesson> {
  if (typeof lesson !== "string") return (await import("./check.ts")).checkLesson(lesson);
  // The tests validate these files, so that the first screen need not load the validator.
  return (await checkBuiltIn(lesson).load()).default as Lesson;
}

/** The scenario of one step. It carries a lecturer's own lesson, so that links and reloads keep it. */
export async function lessonScenario(source: unknown, step = 0): Promise<Scenario> {
  if (typeof source !== "string") return stepScenario(await loadLesson(source), step, true);
  const place = presentPlace(source, step);
  return stepScenario(await loadLesson(place.id), place.step);
}

export async function openLesson(lab: Lab, source: unknown, step = 0): Promise<void> {
  lab.open(await lessonScenario(source, step));
}
