import { type CsvColumn, csvChunks, ROWS_A_CHUNK } from "../export/csv.ts";
import { cliWords } from "../locales/cli.ts";
import type { Terminal } from "./terminal.ts";

export async function printCsv(columns: readonly CsvColumn[], terminal: Terminal): Promise<void> {
  const onProgress = terminal.progress(cliWords.writing);
  const rows = columns[0]?.values.length ?? 0;
  let written = 0;
  terminal.endProgress();
  for (const chunk of csvChunks(columns)) {
    await terminal.write(chunk);
    // On a terminal, the rows themselves show the progress.
    if (!process.stdout.isTTY) onProgress(Math.min(written / rows, 1));
    written += ROWS_A_CHUNK;
  }
  terminal.endProgress();
}
