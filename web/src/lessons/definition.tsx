import type { JSX } from "preact";
import type { LabProps } from "../lab/types.ts";
import { contentsWords as words } from "../locales/course.ts";
import { GLOSSARY, type Term } from "./glossary.ts";
import { LessonLink } from "./lesson-link.tsx";

/** The glossary's entry for one term, with a way to the lesson that teaches it. */
export default function Definition({ lab, term }: LabProps & { term: string }): JSX.Element {
  if (!Object.hasOwn(GLOSSARY, term)) {
    return <span class="lesson-definition">{lab.t(words.noSuchTerm, { term })}</span>;
  }
  const { name, meaning, lesson } = GLOSSARY[term] as Term;
  return (
    <span class="lesson-definition" role="note">
      <strong>{lab.t(name)}</strong> {lab.t(meaning)}{" "}
      {lab.scenario.value.lesson?.id !== lesson && (
        <span class="muted">
          {lab.t(words.taughtIn)} <LessonLink key={lesson} lab={lab} id={lesson} />
        </span>
      )}
    </span>
  );
}
