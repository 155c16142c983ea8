import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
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
  const picker = useRef<HTMLInputElement>(null);
  const incoming = lab.incoming.value;
  useEffect(() => {
    if (!(incoming instanceof File) || !/\.json$/i.test(incoming.name)) return;
    lab.incoming.value = undefined;
    void openFile(lab, incoming);
  }, [lab, incoming]);

  function openPicked(input: HTMLInputElement): void {
    const file = input.files?.[0];
    // Emptied, so that picking the same file again is a change too.
    input.value = "";
    if (file) void openFile(lab, file);
  }

  return (
    <section class="stack">
      <h3>{lab.t(words.file)}</h3>
      <p class="muted small">{lab.t(words.fileAbout)}</p>
      <div class="row">
        <button type="button" onClick={() => saveWork(work)}>
          {lab.t(words.save)}
        </button>
        <button type="button" onClick={() => picker.current?.click()}>
          {lab.t(words.open)}
        </button>
        <input
          ref={picker}
          type="file"
          accept=".json,application/json"
          aria-label={lab.t(words.openField)}
          hidden
          onChange={(event) => openPicked(event.currentTarget)}
        />
      </div>
    </section>
  );
}
