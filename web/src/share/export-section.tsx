import type { JSX } from "preact";
import { init } from "../api/index.ts";
import { csvBlob, runColumns } from "../export/csv.ts";
import { download } from "../export/download.ts";
import { exportProgram, obstacleToProgram, type ProgramOptions } from "../export/program.ts";
import { asRefusal } from "../lab/runner.ts";
import type { LabProps } from "../lab/types.ts";
import { shareWords as words } from "../locales/share.ts";
import { fileStem } from "./file-name.ts";

const PROGRAM_LANGUAGES = ["python", "c"] as const;

export function ExportSection({ lab }: LabProps): JSX.Element {
  const run = lab.run.value;
  const obstacle = run && obstacleToProgram(run.scenario.model);

  function saveCsv(): void {
    if (run) download(csvBlob(runColumns(run)), `${fileStem(run.scenario)}-results.csv`);
  }

  async function saveProgram(language: ProgramOptions["language"]): Promise<void> {
    const { model, title } = lab.scenario.peek();
    try {
      await init();
      const { text, fileName } = exportProgram(model, { language, title: title && lab.t(title) });
      download(new Blob([text], { type: "text/plain" }), fileName);
    } catch (error) {
      lab.notify(asRefusal(error).text);
    }
  }

  return (
    <section class="stack">
      <h3>{lab.t(words.export)}</h3>
      <p class="muted small">{lab.t(words.exportAbout)}</p>
      <div class="row">
        <button type="button" disabled={!run} onClick={saveCsv}>
          {lab.t(words.csv)}
        </button>
        {run &&
          !obstacle &&
          PROGRAM_LANGUAGES.map((language) => (
            <button key={language} type="button" onClick={() => saveProgram(language)}>
              {lab.t(words[language])}
            </button>
          ))}
      </div>
      {obstacle && <p class="muted small">{lab.t(obstacle.text)}</p>}
    </section>
  );
}
