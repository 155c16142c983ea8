/** What a scenario sheds when it is passed on. */
import { loadLesson, presentPlace } from "../lessons/catalog.ts";
import type { Lesson } from "../lessons/schema.ts";
import { stepScenario } from "../lessons/steps.ts";
import { differences } from "../scenario/compare.ts";
import { setAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";

/** Whether the scenario is still the one that its lesson's step speaks of. Looking at it differently is no change. */
export async function isAsTaught(scenario: Scenario): Promise<boolean> {
  if (!scenario.lesson) return false;
  const { file, ...marked } = scenario.lesson;
  const { id, step } = file ? marked : presentPlace(marked.id, marked.step);
  try {
    const start = await stepScenario((file as Lesson | undefined) ?? (await loadLesson(id)), step);
    // A file's values are kept beside the scenario once it is open.
    return differences(start, scenario).every(([path]) => /^(view|lesson|source\.values)\b/.test(path));
  } catch {
    // A lesson that cannot be loaded here may load for the reader.
    return true;
  }
}

export function withoutLesson({ lesson: _, ...scenario }: Scenario): Scenario {
  return scenario;
}

/** The panels that are open only because the user is writing or sharing are no part of the view that others get. */
export function withoutPanels(scenario: Scenario, others: string[] = []): Scenario {
  const closed = ["share", "names", "author", ...others];
  const open = scenario.view?.open?.filter((panel) => !closed.includes(panel));
  return open ? setAt(scenario, "view.open", open) : scenario;
}
