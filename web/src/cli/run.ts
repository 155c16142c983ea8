import { estimate } from "../api/index.ts";
import { stateNames } from "../export/column-names.ts";
import { estimateColumns, timeColumn } from "../export/csv.ts";
import { cliWords } from "../locales/cli.ts";
import { LONGEST_FORECAST } from "../scenario/schema.ts";
import { extendedAxis, reachFor } from "../scenario/times.ts";
import type { Arguments, Flags } from "./arguments.ts";
import { readJob } from "./job.ts";
import { runLive } from "./live.ts";
import { printCsv } from "./print-csv.ts";
import { TABLE_FLAGS } from "./table-file.ts";
import type { Terminal } from "./terminal.ts";

export const RUN_FLAGS: Flags = {
  ...TABLE_FLAGS,
  lag: "value",
  forecast: "value",
  signal: "switch",
  names: "switch",
  live: "switch",
};

export async function run(args: Arguments, terminal: Terminal): Promise<void> {
  const stepsAsked = args.whole("forecast", 0, LONGEST_FORECAST);
  if (args.switch("live")) return runLive(args, stepsAsked, terminal);
  const { model, data, time, selection, forecast } = await readJob("run", args, terminal);
  const { timeName, names } = selection;
  const steps = stepsAsked ?? forecast;
  const result = estimate(model, data, {
    signal: args.switch("signal"),
    forecast: steps ? reachFor(model, steps, time) : undefined,
    onProgress: terminal.progress(cliWords.estimating),
  });
  for (const { text } of [...result.warningDetails, ...(result.forecast?.warningDetails ?? [])])
    terminal.warn(text);
  const own = args.switch("names") && { ...names, x: stateNames(model, result.x.length, names.y) };
  const columns = estimateColumns(model, result, own);
  const axis = time && result.forecast ? extendedAxis(model, time, result.forecast) : time;
  await printCsv(axis ? [timeColumn(axis, timeName || "time", columns), ...columns] : columns, terminal);
}
