import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { FileButton, JSON_FILES } from "../controls/file-button.tsx";
import { IconButton, Notice } from "../controls/index.ts";
import { Lazy, type Loader } from "../controls/lazy.tsx";
import { PanelButton } from "../lab/panels.tsx";
import type { LabProps } from "../lab/types.ts";
import { contentsWords as words } from "../locales/course.ts";
import type { Words } from "../locales/words.ts";
import { LESSONS, loadLesson, openLesson } from "./catalog.ts";
import styles from "./contents.css?inline";
import { PARTS } from "./parts.ts";
import { changeProgress, progressOf, stepKey } from "./progress.ts";
import { whyNotOpened } from "./report.ts";
import type { Lesson } from "./schema.ts";

const loadGlossary: Loader<LabProps> = () => import("./glossary-list.tsx");

async function readLessonFile(file: File): Promise<unknown> {
  const { checkFileSize, decodeJson } = await import("../data/decode.ts");
  checkFileSize(file.size);
  return (await import("./check.ts")).checkLesson(decodeJson(new Uint8Array(await file.arrayBuffer())));
}

/** The course and the student's progress in it, the glossary, and a way to open a lecturer's own lesson. */
export default function Contents({ lab }: LabProps): JSX.Element {
  lab.addStyles(styles);
  const [glossaryOpen, setGlossaryOpen] = useState(false);
  const [lessons, setLessons] = useState<Lesson[]>([]);
  const [fault, setFault] = useState<Words>();
  const report = (error: unknown): void => setFault(whyNotOpened(error));
  useEffect(() => {
    Promise.all(LESSONS.map(({ id }) => loadLesson(id))).then(setLessons, report);
  }, []);

  const openFile = (file: File): void => {
    readLessonFile(file)
      .then((json) => openLesson(lab, json))
      .catch(report);
  };
  const present = lab.scenario.value.lesson;
  const { done } = progressOf(lab).value;
  const stepsDone = ({ id, steps }: Lesson): number =>
    steps.filter((_, step) => done.includes(stepKey(id, step))).length;
  const isFinished = (lesson: Lesson): boolean => stepsDone(lesson) === lesson.steps.length;

  function entry(lesson: Lesson): JSX.Element {
    const { id, title, summary = "", steps } = lesson;
    return (
      <li key={id}>
        <button
          type="button"
          data-turns-page
          aria-current={present?.id === id && !present.file}
          onClick={() => openLesson(lab, id).catch(report)}
        >
          <span class="muted">{lessons.indexOf(lesson) + 1}</span>
          <strong>{lab.t(title)}</strong>
          <span class="small lesson-done">
            {isFinished(lesson)
              ? lab.t(words.done)
              : stepsDone(lesson) > 0 && `${stepsDone(lesson)}/${steps.length}`}
          </span>
          <span class="muted small lesson-summary">{lab.t(summary)}</span>
        </button>
      </li>
    );
  }

  return (
    <div class="lesson">
      <div class="lesson-head">
        <h2 tabIndex={-1}>{lab.t(words.lessons)}</h2>
        <IconButton icon="close" label={lab.t(words.close)} onClick={() => lab.setOpen("lessons", false)} />
      </div>
      {lessons.length > 0 && (
        <p class="muted small">
          {lab.t(words.finished, { done: lessons.filter(isFinished).length, count: lessons.length })}
        </p>
      )}
      {lessons.length > 0 &&
        PARTS.map(({ title, ids }, part) => (
          <section key={title.en}>
            <h3>{lab.t(words.part, { number: part + 1, title })}</h3>
            <ol class="lesson-list">{lessons.filter(({ id }) => ids.includes(id)).map(entry)}</ol>
          </section>
        ))}
      <details onToggle={({ currentTarget }) => setGlossaryOpen(currentTarget.open)}>
        <summary>{lab.t(words.glossary)}</summary>
        {glossaryOpen && <Lazy lab={lab} load={loadGlossary} props={{ lab }} />}
      </details>
      {done.length > 0 && (
        <button type="button" class="quiet" onClick={() => changeProgress(lab, () => ({ done: [] }))}>
          {lab.t(words.forget)}
        </button>
      )}
      <FileButton label={lab.t(words.openFile)} accept={JSON_FILES} onFile={openFile} />
      <PanelButton lab={lab} panel="author" />
      {fault && <Notice tone="bad">{lab.t(fault)}</Notice>}
    </div>
  );
}
