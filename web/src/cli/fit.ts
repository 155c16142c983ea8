import { fit, type ModelWithLikelihood } from "../api/index.ts";
import { cliWords } from "../locales/cli.ts";
import { fill } from "../locales/words.ts";
import type { Arguments, Flags } from "./arguments.ts";
import { readJob } from "./job.ts";
import { modelText } from "./model-text.ts";
import { TABLE_FLAGS } from "./table-file.ts";
import type { Terminal } from "./terminal.ts";

export const FIT_FLAGS: Flags = { ...TABLE_FLAGS, free: "list" };

/** A comma between names. One inside brackets, as in `Q[0,1]`, belongs to its name. */
const BETWEEN_NAMES = /[,，](?![^[]*\])/;

function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

export async function fitModel(args: Arguments, terminal: Terminal): Promise<void> {
  const { model, data } = await readJob("fit", args, terminal);
  const free = args.list("free").flatMap((names) => names.split(BETWEEN_NAMES));
  // `fit` itself refuses a kind that has no likelihood.
  const found = fit(model as ModelWithLikelihood, data, {
    free: free.length > 0 ? free : undefined,
    onProgress: terminal.progress(cliWords.fitting),
  });
  for (const { name, value, standardError } of found.parameters) {
    const words = Number.isNaN(standardError) ? cliWords.bareParameter : cliWords.parameter;
    terminal.tell(fill(words, { name, value: rounded(value, 6), error: rounded(standardError, 3) }));
  }
  terminal.tell(fill(cliWords.logLikelihood, { value: found.logLikelihood.toFixed(4) }));
  for (const { text } of found.warningDetails) terminal.warn(text);
  await terminal.write(modelText(found.model));
}
