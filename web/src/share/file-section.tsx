import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { FileButton, JSON_FILES } from "../controls/file-button.tsx";
import { download } from "../export/download.ts";
import { asRefusal } from "../lab/runner.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { shareWords as words } from "../locales/share.ts";
import { openJson, readJson, scenarioFileText, type Work } from "../scenario/file.ts";
import { fileStem } from "./file-name.ts";

export function saveWork(work: Work): void {
  const file = new Blob([scenarioFileText(work)], { type: "application/json" });
  download(file, `${fileStem(work.scenario)}.filterlab.json`);
}

async function openFile(lab: Lab, file: File): Promise<void> {
  try {
    const { scenario, recording } = await openJson(await readJson(file));
    lab.open(scenario, recording);
  } catch (error) {
    lab.notify(asRefusal(error).text);
  }
}

export function FileSection({ lab, work }: LabProps & { work: Work }): JSX.Element {
  const incoming = lab.incoming.value;
  useEffect(() => {
    if (!(incoming instanceof File) || !/\.json$/i.test(incoming.name)) return;
    lab.incoming.value = undefined;
    void openFile(lab, incoming);
  }, [lab, incoming]);

  return (
    <section class="stack">
      <h3>{lab.t(words.file)}</h3>
      <p class="muted small">{lab.t(words.fileAbout)}</p>
      <div class="row">
        <button type="button" onClick={() => saveWork(work)}>
          {lab.t(words.save)}
        </button>
        <FileButton label={lab.t(words.open)} accept={JSON_FILES} onFile={(file) => openFile(lab, file)} />
      </div>
    </section>
  );
}
