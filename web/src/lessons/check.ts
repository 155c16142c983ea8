import * as v from "valibot";
import { FilterlabError, init, validate } from "../api/index.ts";
import { lessonFileWords as words } from "../locales/course.ts";
import { fill, LANGUAGES, type Label, say } from "../locales/words.ts";
import { orderOf } from "../scenario/cost.ts";
import { checkScenario } from "../scenario/file.ts";
import { explainIssues } from "../scenario/file-issues.ts";
import { getAt } from "../scenario/paths.ts";
import type { Scenario } from "../scenario/schema.ts";
import { checkBuiltIn } from "./catalog.ts";
import { spansOf } from "./markup.ts";
import {
  type Challenge,
  type Changes,
  LESSON_FORMAT,
  LESSON_VERSION,
  type Lesson,
  lessonSchema,
  type Step,
} from "./schema.ts";
import { changed, startOf } from "./steps.ts";

/** In one step. A lesson may come from a link, and no link may freeze the page. */
const MOST_EQUATIONS = 100;

/** Every text of a step in which markup and claims may stand. */
export function textsOf({ text, table = [], question, challenge, try: trial }: Step): Label[] {
  const choices = question?.choices.flatMap((choice) => [choice.text, choice.feedback]) ?? [];
  return [text, ...table.flat(), trial?.text, question?.text, ...choices, challenge?.hint].filter(
    (label) => label !== undefined,
  );
}

function checkTexts(step: Step): void {
  const spans = textsOf(step).flatMap((text) =>
    LANGUAGES.flatMap((language) => spansOf(say(text, language))),
  );
  const equations = spans.filter(({ kind }) => kind === "math" || kind === "display").length;
  if (equations > MOST_EQUATIONS * LANGUAGES.length) {
    throw new FilterlabError("text", "limit", fill(words.tooManyEquations, { limit: MOST_EQUATIONS }));
  }
  const stray = spans.find(
    ({ kind, content }) => kind === "claim" && !Object.hasOwn(step.claims ?? {}, content),
  );
  if (stray) throw new FilterlabError("claims", "missing", fill(words.unknownClaim, { name: stray.content }));
  if (step.question && !step.question.choices.some((choice) => choice.correct)) {
    throw new FilterlabError("question", "missing", words.noRightAnswer);
  }
}

/** Makes the changes, refusing one that would do nothing, such as setting a third row of two. */
function strictlyChanged(scenario: Scenario, changes: Changes = {}): Scenario {
  return Object.entries(changes).reduce((before, [path, value]) => {
    const after = changed(before, { [path]: value });
    if (value === null || getAt(after, path) === value) return after;
    throw new FilterlabError("set", "unknown", fill(words.noSuchPlace, { path }));
  }, scenario);
}

function checkRunnable(scenario: Scenario): void {
  const { model, source, compare = [] } = checkScenario(scenario);
  const world = source.kind === "simulation" && source.world ? [source.world] : [];
  for (const each of [model, ...world, ...compare.map((entry) => entry.model)]) validate(each);
}

function checkChallenge(scenario: Scenario, { best, channel = 0 }: Challenge): void {
  if (scenario.source.kind !== "simulation" || !scenario.source.world || !scenario.sliders?.length) {
    throw new FilterlabError("challenge", "missing", words.challengeNeeds);
  }
  const stray = Object.keys(best).find((path) => !/^model\b/.test(path));
  if (stray) throw new FilterlabError("challenge.best", "unknown", fill(words.bestIsModel, { path: stray }));
  checkRunnable(strictlyChanged(scenario, best));
  if (channel >= orderOf(scenario.model)) {
    throw new FilterlabError("challenge.channel", "range", fill(words.noSuchState, { channel }));
  }
}

async function checkStep(lesson: Lesson, step: Step): Promise<void> {
  checkTexts(step);
  const scenario = await startOf(lesson, step, strictlyChanged);
  checkRunnable(scenario);
  if (step.try?.set) checkRunnable(strictlyChanged(scenario, step.try.set));
  if (step.challenge) checkChallenge(scenario, step.challenge);
}

/** Validates a whole lesson, every step's models included, so that no fault waits for the class to meet it. */
export async function checkLesson(json: unknown): Promise<Lesson> {
  if (getAt(json, "format") !== LESSON_FORMAT) throw new FilterlabError("format", "missing", words.notLesson);
  const found = getAt(json, "version");
  if (typeof found === "number" && found > LESSON_VERSION) {
    throw new FilterlabError("version", "version", fill(words.newer, { found, known: LESSON_VERSION }));
  }
  const outcome = v.safeParse(lessonSchema, json, { abortPipeEarly: true });
  if (!outcome.success) throw explainIssues(outcome.issues, lessonSchema);
  for (const id of outcome.output.buildsOn ?? []) checkBuiltIn(id);
  await init();
  for (const [index, step] of outcome.output.steps.entries()) {
    try {
      await checkStep(outcome.output, step);
    } catch (error) {
      if (!(error instanceof FilterlabError)) throw error;
      const text = fill(words.faultyStep, { step: index + 1, reason: error.text });
      throw new FilterlabError(`steps.${index}.${error.path}`, error.code, text);
    }
  }
  return outcome.output;
}
