/** A lesson that is being written. Each step holds its whole scenario, so that steps can be reordered freely. */
import { FilterlabError } from "../api/error.ts";
import { type Changes, LESSON_FORMAT, LESSON_VERSION, type Lesson, type Step } from "../lessons/schema.ts";
import { startOf } from "../lessons/steps.ts";
import { authorWords as words } from "../locales/authoring.ts";
import { fill, say } from "../locales/words.ts";
import { differences } from "../scenario/compare.ts";
import { embedRecording, type Work } from "../scenario/file.ts";
import { getAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";
import { withoutLesson, withoutPanels } from "../share/trim.ts";

export type DraftStep = Omit<Step, "scenario" | "set"> & { scenario: Scenario };
export type Draft = Omit<Lesson, "format" | "version" | "id" | "scenario" | "set" | "steps"> & {
  steps: DraftStep[];
};

export const EMPTY_DRAFT: Draft = { title: "", steps: [] };
/** With more changes than this, whole fields are set in place of their entries. */
const MOST_CHANGES = 20;

/** What the lab shows, as a step's scenario. The step asks its own question. */
export function viewOf(work: Work): Scenario {
  const { question: _, ...scenario } = withoutLesson(embedRecording(work));
  const { view } = withoutPanels(scenario, ["lessons", "data"]);
  return JSON.parse(JSON.stringify({ ...scenario, view: { open: [], ...view } }));
}

/** The changes that lead from one view to another. */
export function changesBetween(from: Scenario, to: Scenario): Changes {
  const found = differences(from, to);
  if (found.length <= MOST_CHANGES) return Object.fromEntries(found);
  const fields = found.map(([path]) => path.split(".")[0] ?? "");
  return Object.fromEntries(fields.map((field) => [field, getAt(to, field) ?? null]));
}

export async function draftOf(lesson: Lesson): Promise<Draft> {
  const { format: _format, version: _version, id: _id, scenario: _scenario, set: _set, ...kept } = lesson;
  const steps = lesson.steps.map(async (step): Promise<DraftStep> => {
    const { set: _, ...own } = step;
    return { ...own, scenario: await startOf(lesson, step) };
  });
  return { ...kept, steps: await Promise.all(steps) };
}

export function stepTitle({ title }: DraftStep, index: number): Step["title"] {
  return title || fill(words.step, { number: index + 1 });
}

/** The lesson's file. What only the author can finish is refused. */
export function lessonOf({ steps, ...draft }: Draft): Lesson {
  const title = draft.title || words.untitled;
  const stem = say(title, "en")
    .toLowerCase()
    .match(/[a-z][a-z\d]*/g)
    ?.join("-");
  const scenario = steps[0]?.scenario as Scenario;
  const finished = steps.map((step, index): Step => {
    const { question, try: trial } = step;
    if (question && [question, ...question.choices].some(({ text }) => text === "")) {
      throw new FilterlabError(
        `steps.${index}.question`,
        "missing",
        fill(words.blankQuestion, { number: index + 1 }),
      );
    }
    const isShared = differences(scenario, step.scenario).length === 0;
    return {
      ...step,
      title: stepTitle(step, index),
      scenario: isShared ? undefined : step.scenario,
      try: trial?.text ? trial : undefined,
    };
  });
  const lesson = {
    format: LESSON_FORMAT,
    version: LESSON_VERSION,
    id: stem?.slice(0, 60) ?? "lesson",
    ...draft,
    title,
    scenario,
    steps: finished,
  };
  return JSON.parse(JSON.stringify(lesson));
}
