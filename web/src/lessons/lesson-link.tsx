import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LabProps } from "../lab/types.ts";
import type { Label } from "../locales/words.ts";
import { loadLesson, openLesson } from "./catalog.ts";
import { whyNotOpened } from "./report.ts";

/** Opens a built-in lesson. Without a `label` it shows the lesson's title, once that has been fetched. */
export function LessonLink({
  lab,
  id,
  step,
  label,
}: LabProps & { id: string; step?: number; label?: Label }): JSX.Element {
  const [title, setTitle] = useState<Label>("…");
  useEffect(() => {
    if (label) return;
    loadLesson(id).then(
      (lesson) => setTitle(lesson.title),
      () => setTitle(id),
    );
  }, [id]);
  return (
    <button
      type="button"
      class="lesson-link"
      data-turns-page
      onClick={() => openLesson(lab, id, step).catch((error) => lab.notify(whyNotOpened(error)))}
    >
      {lab.t(label ?? title)}
    </button>
  );
}
