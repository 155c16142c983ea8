import type { JSX } from "preact";
import { IconButton } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import type { Scenario } from "../scenario/schema.ts";
import { LESSONS, lessonScenario } from "./catalog.ts";
import { whyNotOpened } from "./report.ts";
import type { Lesson, Step } from "./schema.ts";
import { StepView } from "./step-view.tsx";
import { changed, stepIndex, stepScenario } from "./steps.ts";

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

  const show = (scenario: Promise<Scenario>): void => {
    scenario.then(
      (loaded) => lab.open(loaded),
      (error) => lab.notify(whyNotOpened(error)),
    );
  };
  const goTo = (target: number): void => show(stepScenario(lesson, target, carried));
  // From the step's start, not from where the student left it, so that the figures in the text hold.
  const showTrial = (): void =>
    show(stepScenario(lesson, index, carried).then((start) => changed(start, step.try?.set)));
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
      <StepView key={`${lesson.id} ${index}`} lab={lab} step={step} onTry={showTrial} />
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
