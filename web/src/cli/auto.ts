import { estimate, type Identification, identify, init } from "../api/index.ts";
import { evidentColumns } from "../data/evident-columns.ts";
import { hasColumn, listColumns } from "../data/names.ts";
import { excerpt, refusal } from "../data/refusal.ts";
import { type Columns, recordingOf, type Selection, selectColumns } from "../data/select.ts";
import type { Reading, Table } from "../data/types.ts";
import { timeColumn } from "../export/csv.ts";
import { signalColumns } from "../export/signal-columns.ts";
import { cliWords } from "../locales/cli.ts";
import { fill } from "../locales/words.ts";
import { identifyArguments } from "../scenario/identify-arguments.ts";
import { LONGEST_FORECAST } from "../scenario/schema.ts";
import { extendedAxis, reachFor, timesFor } from "../scenario/times.ts";
import { type Arguments, type Flags, usageError } from "./arguments.ts";
import { isSameFile, STANDARD_INPUT, writeText } from "./files.ts";
import { modelText } from "./model-text.ts";
import { printCsv } from "./print-csv.ts";
import {
  about,
  INPUT_FLAGS,
  namedColumns,
  readingFlags,
  readTableAt,
  TABLE_FLAGS,
  warnOfNotes,
} from "./table-file.ts";
import type { Terminal } from "./terminal.ts";

export const AUTO_FLAGS: Flags = {
  ...TABLE_FLAGS,
  forecast: "value",
  period: "value",
  parts: "switch",
  why: "switch",
  save: "value",
};

function periodFlag(args: Arguments): number | undefined {
  const value = args.value("period");
  if (value === undefined) return undefined;
  if (Number(value) > 0 && Number.isFinite(Number(value))) return Number(value);
  throw usageError(cliWords.notAPeriod, { value: excerpt(value) });
}

function chooseColumns(args: Arguments, table: Table, terminal: Terminal): Columns {
  const isNone = (flag: string): boolean => args.value(flag) === "none" && !hasColumn(table.columns, "none");
  const y = namedColumns(args, ["y"], table);
  const sd = isNone("sd") ? [] : namedColumns(args, ["sd"], table);
  const input = namedColumns(args, INPUT_FLAGS, table);
  const columns = evidentColumns(table, { y, sd, input, time: isNone("time") ? null : args.value("time") });
  if (columns.y.length === 0)
    throw refusal("y", "column", cliWords.nothingMeasured, { list: listColumns(table.columns) });
  for (const accuracy of new Set(sd ? [] : columns.sd?.filter(Boolean))) {
    const covered = columns.y.filter((_, channel) => columns.sd?.[channel] === accuracy);
    terminal.tell(fill(cliWords.takesAccuracy, { accuracy, columns: covered.join(", ") }));
  }
  return columns;
}

/** The rows in order of time. Only a file that runs backwards from end to end is turned round unasked. */
function inOrder(table: Table, columns: Columns, reading: Reading, terminal: Terminal): Selection {
  const selection = selectColumns(table, columns, { ...reading, timed: columns.time !== undefined });
  const times = selection.recording.time?.values ?? new Float64Array();
  const has = (sign: number): boolean =>
    times.some((time, row) => sign * (time - (times[row - 1] ?? time)) > 0);
  if (!has(-1)) return selection;
  if (has(1)) throw refusal("time", "range", cliWords.fallingTimes);
  terminal.tell(cliWords.newestFirst);
  return inOrder(table, columns, { ...reading, sort: true }, terminal);
}

function explain({ findings, warningDetails }: Identification, inFull: boolean, terminal: Terminal): void {
  for (const { summary, reasons, candidates } of findings) {
    terminal.tell(summary);
    if (!inFull) continue;
    for (const reason of reasons) terminal.tell(fill(cliWords.reason, { reason }));
    for (const { name, behind } of candidates.slice(1))
      terminal.tell(fill(cliWords.runnerUp, { name, behind: behind.toFixed(1) }));
  }
  for (const { text } of warningDetails) terminal.warn(text);
}

export async function auto(args: Arguments, terminal: Terminal): Promise<void> {
  args.allowPositionals(1);
  const [path = process.stdin.isTTY ? undefined : STANDARD_INPUT] = args.positionals;
  if (path === undefined) throw usageError(cliWords.needsData);
  const [reading, period, savePath] = [readingFlags(args), periodFlag(args), args.value("save")];
  const steps = args.whole("forecast", 0, LONGEST_FORECAST);
  if (savePath !== undefined && (await isSameFile(savePath, path))) throw usageError(cliWords.savesOverData);

  const selection = await about(path, async () => {
    const table = await readTableAt(path, reading, terminal);
    return inOrder(table, chooseColumns(args, table, terminal), reading, terminal);
  });
  warnOfNotes(path, selection.notes, terminal);
  const read = recordingOf(selection);
  // A logger writes an accuracy of 0 where it knows none. Only a column that the user names is taken at its word.
  const known = (sd: Float64Array): Float64Array => sd.map((value) => value || Number.NaN);
  const recording = args.value("sd") ? read : { ...read, sd: read.sd?.map(known) };
  const { y, time } = recording;
  const [data, options] = identifyArguments(recording, selection.names.y);
  await init();
  const onProgress = terminal.progress(cliWords.searching);
  const found = await about(path, async () => identify(data, { ...options, period, onProgress }));
  const { model } = found;
  explain(found, args.switch("why") ?? false, terminal);
  if (model.track && !options.timeUnit) terminal.warn(cliWords.speedUnit);
  if (savePath !== undefined) await about(savePath, () => writeText(savePath, modelText(model)));

  const result = estimate(
    model,
    { ...data, time: time && timesFor(model, time) },
    {
      signal: true,
      forecast: steps ? reachFor(model, steps, time) : undefined,
      onProgress: terminal.progress(cliWords.estimating),
    },
  );
  for (const { text } of [...result.warningDetails, ...(result.forecast?.warningDetails ?? [])])
    terminal.warn(text);
  const columns = signalColumns(model, y, result, options.names ?? [], args.switch("parts"));
  const axis = time && result.forecast ? extendedAxis(model, time, result.forecast) : time;
  await printCsv(
    axis ? [timeColumn(axis, selection.timeName || "time", columns), ...columns] : columns,
    terminal,
  );
}
