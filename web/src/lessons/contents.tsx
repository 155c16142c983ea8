import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { FileButton, JSON_FILES } from "../controls/file-button.tsx";
import { IconButton, Notice } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import type { Words } from "../locales/words.ts";
import { LESSONS, loadLesson, openLesson } from "./catalog.ts";
import { whyNotOpened } from "./report.ts";
import type { Lesson } from "./schema.ts";

async function readLessonFile(file: File): Promise<unknown> {
  const { checkFileSize, decodeJson } = await import("../data/decode.ts");
  checkFileSize(file.size);
  return (await import("./check.ts")).checkLesson(decodeJson(new Uint8Array(await file.arrayBuffer())));
}

/** The built-in lessons, and a way to open a lecturer's own. */
export function Contents({ lab }: LabProps): JSX.Element {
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

  return (
    <div class="lesson">
      <div class="lesson-head">
        <h2 tabIndex={-1}>{lab.t(words.lessons)}</h2>
        <IconButton icon="close" label={lab.t(words.close)} onClick={() => lab.setOpen("lessons", false)} />
      </div>
      <ol class="lesson-list">
        {lessons.map(({ id, title, summary = "" }) => (
          <li key={id}>
            <button
              type="button"
              data-turns-page
              aria-current={present?.id === id && !present.file}
              onClick={() => openLesson(lab, id).catch(report)}
            >
              <strong>{lab.t(title)}</strong>
              <span class="muted small">{lab.t(summary)}</span>
            </button>
          </li>
        ))}
      </ol>
      <FileButton label={lab.t(words.openFile)} accept={JSON_FILES} onFile={openFile} />
      {fault && <Notice tone="bad">{lab.t(fault)}</Notice>}
    </div>
  );
}
