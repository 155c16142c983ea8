import type { JSX } from "preact";
import { IconButton } from "../controls/index.ts";
import { Lazy, type Loader } from "../controls/lazy.tsx";
import type { LabProps } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import type { Scenario } from "../scenario/schema.ts";
import { LESSONS, lessonScenario } from "./catalog.ts";
import type { ChallengeProps } from "./challenge.tsx";
import { LessonLink } from "./lesson-link.tsx";
import { changeProgress, markDone, progressOf, stepKey } from "./progress.ts";
import { whyNotOpened } from "./report.ts";
import type { Changes, Lesson, Step } from "./schema.ts";
import { StepView } from "./step-view.tsx";
import { changed, stepIndex, stepScenario } from "./steps.ts";

const loadChallenge: Loader<ChallengeProps> = () => import("./challenge.tsx");

/** On the home page, the way back to where the student stopped. */
function Resume({ lab }: LabProps): JSX.Element | null {
  const [id = "", step] = progressOf(lab).value.last?.split(" ") ?? [];
  const place = LESSONS.findIndex((lesson) => lesson.id === id);
  if (place < 0 || (place === 0 && step === "0")) return null;
  return <LessonLink lab={lab} id={id} step={Number(step)} label={words.resume} />;
}

/** Whether a slider could have made these changes. */
function isSliderMove({ sliders = [] }: Scenario, changes: Changes = {}): boolean {
  const reached = sliders.flatMap(({ paths }) => paths);
  return Object.keys(changes).every((path) => reached.some((own) => `${own}.`.startsWith(`${path}.`)));
}

export function Player({
  lab,
  lesson,
  wanted,
  carried,
}: LabProps & { lesson: Lesson; wanted: number; carried: boolean }): JSX.Element {
  const index = stepIndex(lesson, wanted);
  const step = lesson.steps[index] as Step;
  const count = lesson.steps.length;
  const following = carried ? undefined : LESSONS[LESSONS.findIndex(({ id }) => id === lesson.id) + 1];

  const key = stepKey(lesson.id, index);
  const noteDone = (): void => {
    if (!carried) markDone(lab, key);
  };

  const report = (error: unknown): void => lab.notify(whyNotOpened(error));
  const show = (scenario: Promise<Scenario>): void => {
    scenario.then((loaded) => {
      lab.open(loaded);
      const { id = "", step = 0 } = loaded.lesson ?? {};
      if (!carried) changeProgress(lab, (progress) => ({ ...progress, last: stepKey(id, step) }));
    }, report);
  };
  const start = (): Promise<Scenario> => stepScenario(lesson, index, carried);
  const goTo = (target: number): void => show(stepScenario(lesson, target, carried));
  // From the step's start, not from where the student left it, so that the figures in the text hold.
  const showTrial = (): void => {
    start().then((scenario) => {
      // An edit holds the axes still, as a slider does.
      const apply = isSliderMove(scenario, step.try?.set) ? lab.edit : lab.open;
      apply(changed(scenario, step.try?.set));
    }, report);
  };
  const leave = (): void => {
    const { lesson: _, ...scenario } = lab.scenario.value;
    lab.edit(scenario);
  };
  const onward = (): void => {
    if (index + 1 < count) goTo(index + 1);
    else if (following) show(lessonScenario(following.id));
    else leave();
  };

  return (
    <div class="lesson">
      <div class="lesson-head">
        <span class="muted small lesson-place">
          {lab.t(words.place, { title: lesson.title, step: index + 1, count })}
        </span>
        <IconButton icon="close" label={lab.t(words.leave)} onClick={leave} />
      </div>
      <h2 tabIndex={-1}>{lab.t(step.title)}</h2>
      {index === 0 && lesson.id === LESSONS[0]?.id && !carried && <Resume lab={lab} />}
      {index === 0 && lesson.buildsOn?.length ? (
        <p class="muted small lesson-before">
          {lab.t(words.buildsOn)}
          {lesson.buildsOn.map((id) => (
            <LessonLink key={id} lab={lab} id={id} />
          ))}
        </p>
      ) : null}
      <StepView key={key} lab={lab} step={step} onTry={showTrial} onRight={noteDone} />
      {step.challenge && (
        <Lazy
          key={`${key} challenge`}
          lab={lab}
          load={loadChallenge}
          props={{ challenge: step.challenge, voice: { lab, claims: step.claims }, start, onPass: noteDone }}
        />
      )}
      <div class="lesson-moves">
        {index > 0 && (
          <button type="button" data-turns-page onClick={() => goTo(index - 1)}>
            {lab.t(words.back)}
          </button>
        )}
        <button type="button" class="quiet" title={lab.t(words.resetHint)} onClick={() => goTo(index)}>
          {lab.t(words.reset)}
        </button>
        <button type="button" class="primary lesson-next" data-turns-page onClick={onward}>
          {lab.t(index + 1 < count ? words.next : following ? words.nextLesson : words.finish)}
        </button>
      </div>
      {lesson.source && index === 0 && (
        <p class="muted small">{lab.t(words.source, { source: lesson.source })}</p>
      )}
    </div>
  );
}
