import { loadPreset } from "../presets/index.ts";
import { setAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Changes, Lesson, Step } from "./schema.ts";

/** A copy of the scenario with the changes made in order. `null` removes a field. */
export function changed(scenario: Scenario, changes: Changes = {}): Scenario {
  return Object.entries(changes).reduce(
    (result, [path, value]) => setAt(result, path, value ?? undefined),
    scenario,
  );
}

/** The nearest step that exists: a link may name any. */
export function stepIndex(lesson: Lesson, wanted: number): number {
  return Math.max(0, Math.min(Math.trunc(wanted) || 0, lesson.steps.length - 1));
}

/** Each step starts afresh, so that its text holds whatever the student did in the step before. */
export async function startOf(lesson: Lesson, step: Step, change = changed): Promise<Scenario> {
  const named = step.scenario ?? lesson.scenario;
  // The step asks its own question.
  const { question: _, ...base } = typeof named === "string" ? await loadPreset(named) : named;
  return change(step.scenario ? base : change(base, lesson.set), step.set);
}

/** What would give a challenge's answer away. */
const SPOILERS = ["truth", "experiments", "monte-carlo"];

/** The scenario of one step, marked as such. `carried` puts the lesson itself in it. */
export async function stepScenario(lesson: Lesson, wanted: number, carried = false): Promise<Scenario> {
  const step = stepIndex(lesson, wanted);
  const own = lesson.steps[step] as Step;
  const hide = [...(own.hide ?? lesson.hide ?? []), ...(own.challenge ? SPOILERS : [])];
  return {
    ...(await startOf(lesson, own)),
    lesson: { id: lesson.id, step, ...(hide.length > 0 && { hide }), ...(carried && { file: lesson }) },
  };
}
