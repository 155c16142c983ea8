import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Notice } from "../controls/index.ts";
import { download } from "../export/download.ts";
import { bringInSight } from "../lab/in-sight.ts";
import { asRefusal } from "../lab/runner.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { checkLesson } from "../lessons/check.ts";
import type { Lesson } from "../lessons/schema.ts";
import { stepScenario } from "../lessons/steps.ts";
import { authorWords as words } from "../locales/authoring.ts";
import { shareWords } from "../locales/share.ts";
import type { Words } from "../locales/words.ts";
import { readableJson } from "../scenario/file.ts";
import { packScenario, SAFE_LINK_LENGTH } from "../scenario/link.ts";
import { CopyField } from "../share/copy-field.tsx";
import shareStyles from "../share/share.css?inline";
import { IS_OFFLINE, siteFile } from "../share/site.ts";
import { linkTo } from "../share/snippets.ts";
import { type Draft, lessonOf } from "./draft.ts";
import { openBesideEditor } from "./step-fields.tsx";

/** The lesson is checked once typing has paused this long. */
const PAUSE_MS = 300;

/** The lesson, checked as it will be when a student opens it. */
const finished = async (draft: Draft): Promise<Lesson> => checkLesson(lessonOf(draft));

async function preview(lab: Lab, draft: Draft, step: number): Promise<void> {
  openBesideEditor(lab, await stepScenario(await finished(draft), step, true));
  requestAnimationFrame(() => {
    const card = lab.root.querySelector<HTMLElement>('[data-panel="lessons"]');
    card?.focus({ preventScroll: true });
    if (card) bringInSight(lab.root, card);
  });
}

async function save(draft: Draft): Promise<void> {
  const lesson = await finished(draft);
  download(new Blob([readableJson(lesson)], { type: "application/json" }), `${lesson.id}.lesson.json`);
}

/** The preview, the file and the link, or the reason why there can be none yet. */
export function HandOut({ lab, draft, step }: LabProps & { draft: Draft; step: number }): JSX.Element {
  lab.addStyles(shareStyles);
  const [checked, setChecked] = useState<{ draft: Draft; link?: string; fault?: Words }>();
  const refuse = (error: unknown): void => setChecked({ draft, fault: asRefusal(error).text });
  useEffect(() => {
    let isCurrent = true;
    const timer = setTimeout(() => {
      finished(draft)
        .then(packScenario)
        .then(
          (fragment) =>
            isCurrent &&
            setChecked({
              draft,
              link: linkTo(siteFile("index.html"), fragment, { theme: "auto", hidden: [] }),
            }),
          (error) => isCurrent && refuse(error),
        );
    }, PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [draft]);
  const isTooLong = (checked?.link?.length ?? 0) > SAFE_LINK_LENGTH;
  // A link to an older draft is never offered.
  const link = checked?.draft === draft ? checked.link : undefined;

  return (
    <>
      <h3>{lab.t(words.handOut)}</h3>
      <div class="row">
        <button type="button" onClick={() => preview(lab, draft, step).catch(refuse)}>
          {lab.t(words.preview)}
        </button>
        <button type="button" onClick={() => save(draft).catch(refuse)}>
          {lab.t(words.save)}
        </button>
      </div>
      {checked?.fault || isTooLong ? (
        <Notice tone="warn">{lab.t(checked?.fault ?? words.tooLong)}</Notice>
      ) : (
        <CopyField
          lab={lab}
          label={words.linkField}
          action={shareWords.copyLink}
          text={link ?? ""}
          rows={2}
        />
      )}
      {IS_OFFLINE && <p class="muted small">{lab.t(shareWords.linkOffline)}</p>}
    </>
  );
}
