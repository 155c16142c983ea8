import { FilterlabError } from "../api/error.ts";
import type { Lab } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import { fill } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Lesson } from "./schema.ts";
import { stepScenario } from "./steps.ts";

/** The built-in lessons in the order of the course. Each file loads when it is opened. */
export const LESSONS: readonly { id: string; load: () => Promise<{ default: unknown }> }[] = [
  { id: "welcome", load: () => import("./course/welcome.json") },
  { id: "averaging", load: () => import("./course/averaging.json") },
  { id: "variance", load: () => import("./course/variance.json") },
  { id: "combining", load: () => import("./course/combining.json") },
  { id: "scalar", load: () => import("./course/scalar.json") },
  { id: "mistuning", load: () => import("./course/mistuning.json") },
  { id: "tune-thermometer", load: () => import("./course/tune-thermometer.json") },
  { id: "covariance", load: () => import("./course/covariance.json") },
  { id: "motion", load: () => import("./course/motion.json") },
  { id: "observability", load: () => import("./course/observability.json") },
  { id: "vector", load: () => import("./course/vector.json") },
  { id: "fusion", load: () => import("./course/fusion.json") },
  { id: "tune-tracker", load: () => import("./course/tune-tracker.json") },
  { id: "smoothing", load: () => import("./course/smoothing.json") },
  { id: "nile", load: () => import("./course/nile.json") },
  { id: "outliers", load: () => import("./course/outliers.json") },
  { id: "timing", load: () => import("./course/timing.json") },
  { id: "forecasts", load: () => import("./course/forecasts.json") },
  { id: "seasons", load: () => import("./course/seasons.json") },
  { id: "tune-logger", load: () => import("./course/tune-logger.json") },
  { id: "pendulum", load: () => import("./course/pendulum.json") },
  { id: "particles", load: () => import("./course/particles.json") },
  { id: "tune-pendulum", load: () => import("./course/tune-pendulum.json") },
  { id: "vector-paper", load: () => import("./course/vector-paper.json") },
  { id: "conditional", load: () => import("./course/conditional.json") },
  { id: "polynomials", load: () => import("./course/polynomials.json") },
  { id: "wiener", load: () => import("./course/wiener.json") },
  { id: "deconvolution", load: () => import("./course/deconvolution.json") },
  { id: "self-tuning", load: () => import("./course/self-tuning.json") },
  { id: "adaptive", load: () => import("./course/adaptive.json") },
  { id: "tune-echo", load: () => import("./course/tune-echo.json") },
];

/** Steps that links may still name, and where they are now. */
const MOVED = new Map([
  ["vector 3", { id: "vector-paper", step: 0 }],
  ["vector 4", { id: "vector-paper", step: 1 }],
]);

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
