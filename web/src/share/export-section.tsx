import type { JSX } from "preact";
import { csvBlob, runColumns } from "../export/csv.ts";
import { download } from "../export/download.ts";
import type { LabProps } from "../lab/types.ts";
import { shareWords as words } from "../locales/share.ts";
import { fileStem } from "./file-name.ts";

export function ExportSection({ lab }: LabProps): JSX.Element {
  const run = lab.run.value;

  function saveCsv(): void {
    if (run) download(csvBlob(runColumns(run)), `${fileStem(run.scenario)}-results.csv`);
  }

  return (
    <section class="stack">
      <h3>{lab.t(words.export)}</h3>
      <p class="muted small">{lab.t(words.exportAbout)}</p>
      <div class="row">
        <button type="button" disabled={!run} onClick={saveCsv}>
          {lab.t(words.csv)}
        </button>
      </div>
    </section>
  );
}
