import { estimate, FilterlabError, init, type Model, type Shape, validate } from "../api/index.ts";
import { DATE_ORDERS } from "../data/column-builder.ts";
import { decodeJson } from "../data/decode.ts";
import { readTableFile } from "../data/file.ts";
import { LIMITS } from "../data/limits.ts";
import { hasColumn, listColumns } from "../data/names.ts";
import { excerpt } from "../data/refusal.ts";
import { type Columns, recordingOf, selectColumns } from "../data/select.ts";
import { DELIMITER_NAMES, type Reading, type Table } from "../data/types.ts";
import { stateNames } from "../export/column-names.ts";
import { type CsvColumn, csvChunks, estimateColumns, ROWS_A_CHUNK, timeColumn } from "../export/csv.ts";
import { kindOf } from "../kinds/index.ts";
import { cliWords, flagHints } from "../locales/cli.ts";
import { fill, type Words } from "../locales/words.ts";
import { checkScenario } from "../scenario/file.ts";
import { LONGEST_FORECAST, type Scenario } from "../scenario/schema.ts";
import { extendedAxis, reachFor, timesFor } from "../scenario/times.ts";
import { type Arguments, type Flags, usageError } from "./arguments.ts";
import { readBytes, STANDARD_INPUT } from "./files.ts";
import type { Terminal } from "./terminal.ts";

export const RUN_FLAGS: Flags = {
  y: "list",
  input: "list",
  u: "list",
  v: "list",
  time: "value",
  sd: "list",
  lag: "value",
  forecast: "value",
  signal: "switch",
  sort: "switch",
  "fill-gaps": "switch",
  delimiter: "value",
  decimal: "value",
  "date-order": "value",
  encoding: "value",
  "header-line": "value",
  missing: "list",
  "blank-rows": "value",
  sheet: "value",
  strict: "switch",
  names: "switch",
};

interface Setup {
  model: Model;
  shape: Shape;
  /** The columns and reading of a scenario that was made from a file. They stand in for absent flags. */
  saved?: Extract<Scenario["source"], { kind: "file" }>;
  /** A scenario's forecast, which does the same. */
  forecast?: number;
}

function readingFlags(args: Arguments): Reading {
  const delimiter = args.value("delimiter")?.replace("\\t", "\t");
  const missing = args.list("missing");
  const reading: Reading = {
    delimiter:
      Object.entries(DELIMITER_NAMES).find(([name]) => name === delimiter?.toLowerCase())?.[1] ?? delimiter,
    decimal: args.choice("decimal", ["point", "comma"], { ".": "point", dot: "point", ",": "comma" }),
    dateOrder: args.choice("date-order", DATE_ORDERS),
    encoding: args.value("encoding"),
    headerLine: args.whole("header-line", 0, LIMITS.rows),
    missing: missing.length > 0 ? missing : undefined,
    blankRows: args.choice("blank-rows", ["gap", "skip"]),
    sheet: args.value("sheet"),
    strict: args.switch("strict"),
    sort: args.switch("sort"),
    fillGaps: args.switch("fill-gaps"),
  };
  return Object.fromEntries(Object.entries(reading).filter(([, value]) => value !== undefined));
}

function lagFlag(args: Arguments): number | "all" | undefined {
  const value = args.value("lag");
  if (value === undefined || value === "all") return value;
  if (/^[+-]?\d+$/.test(value)) return Number(value);
  throw usageError(cliWords.notALag, { value: excerpt(value) });
}

/** A message with the file that it is about, and the flag that settles it. */
function located(path: string, text: Words, option?: string): Words {
  const hint = Object.entries(flagHints).find(([name]) => name === option)?.[1];
  const message = hint ? fill(cliWords.withHint, { message: text, hint }) : text;
  return fill(cliWords.inFile, { file: path === STANDARD_INPUT ? cliWords.standardInput : path, message });
}

async function about<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FilterlabError) || error.code === "usage") throw error;
    throw new FilterlabError(
      error.path,
      error.code,
      located(path, error.text, error.code === "limit" ? undefined : error.path),
    );
  }
}

async function readSetup(path: string, lag: number | "all" | undefined, terminal: Terminal): Promise<Setup> {
  const content = decodeJson(await readBytes(path, LIMITS.jsonBytes));
  const isScenario =
    typeof content === "object" && content !== null && "model" in content && !("kind" in content);
  const scenario = isScenario ? checkScenario(content) : undefined;
  if (scenario?.edits?.length) terminal.warn(located(path, cliWords.editsIgnored));
  const written = scenario?.model ?? (content as Model);
  await init();
  const shape = validate(written);
  const model = lag === undefined ? written : ({ ...written, lag } as Model);
  if (model !== written) validate(model);
  const saved = scenario?.source.kind === "file" ? scenario.source : undefined;
  return { model, shape, saved, forecast: scenario?.forecast };
}

function chooseColumns(args: Arguments, table: Table, { shape, saved }: Setup): Columns {
  const named = (flags: string[], fallback: string[] = []): string[] => {
    // A name may itself have a comma in it.
    const split = (text: string): string[] => (hasColumn(table.columns, text) ? [text] : text.split(/[,，]/));
    const names = flags.flatMap((flag) => args.list(flag)).flatMap(split);
    return names.length > 0 ? names : fallback;
  };
  const onlyColumn = table.columns.length === 1 ? ["#1"] : [];
  const y = named(["y"], saved?.columns.y ?? onlyColumn);
  const input = named(["input", "u", "v"], saved?.columns.input);
  const list = listColumns(table.columns);
  if (y.length !== shape.y)
    throw usageError(cliWords.measurementCount, { count: shape.y, given: y.length, list });
  const inputs = shape.u + shape.v;
  if (input.length !== inputs)
    throw usageError(cliWords.inputCount, { count: inputs, given: input.length, list });
  const sd = named(["sd"], saved?.columns.sd);
  if (sd.length > 1 && sd.length !== y.length)
    throw usageError(cliWords.deviationCount, { count: y.length, given: sd.length });
  const savedTime = saved?.columns.time;
  return {
    y,
    input,
    sd,
    time: args.value("time") ?? (savedTime && hasColumn(table.columns, savedTime) ? savedTime : undefined),
  };
}

async function printCsv(columns: readonly CsvColumn[], terminal: Terminal): Promise<void> {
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

export async function run(args: Arguments, terminal: Terminal): Promise<void> {
  args.allowPositionals(2);
  const [modelPath, dataPath = process.stdin.isTTY ? undefined : STANDARD_INPUT] = args.positionals;
  if (modelPath === undefined || dataPath === undefined) throw usageError(cliWords.needsFiles);
  if (modelPath === STANDARD_INPUT && dataPath === STANDARD_INPUT)
    throw usageError(cliWords.oneStandardInput);
  const [flags, lag] = [readingFlags(args), lagFlag(args)];
  const stepsAsked = args.whole("forecast", 0, LONGEST_FORECAST);
  const setup = await about(modelPath, () => readSetup(modelPath, lag, terminal));
  const { model, shape } = setup;
  const reading = { ...setup.saved?.reading, ...flags };
  const timed = kindOf(model).takesTime(model);

  const selection = await about(dataPath, async () => {
    const bytes = await readBytes(dataPath, LIMITS.tableBytes);
    const table = await readTableFile(bytes, { ...reading, onProgress: terminal.progress(cliWords.reading) });
    for (const { text, option } of table.notes) terminal.warn(located(dataPath, text, option));
    const selection = selectColumns(table, chooseColumns(args, table, setup), { ...reading, timed });
    if (timed && !selection.recording.time)
      throw usageError(cliWords.needsTime, { list: listColumns(table.columns) });
    for (const { text, option } of selection.notes) terminal.warn(located(dataPath, text, option));
    return selection;
  });

  const { timeName, names } = selection;
  const { y, input, sd, time } = recordingOf(selection);
  const steps = stepsAsked ?? setup.forecast;
  const result = estimate(
    model,
    { y, [shape.v > 0 ? "v" : "u"]: input, sd, time: time && timesFor(model, time) },
    {
      signal: args.switch("signal"),
      forecast: steps ? reachFor(model, steps, time) : undefined,
      onProgress: terminal.progress(cliWords.estimating),
    },
  );
  for (const { text } of [...result.warningDetails, ...(result.forecast?.warningDetails ?? [])])
    terminal.warn(text);
  const own = args.switch("names") && { ...names, x: stateNames(model, result.x.length, names.y) };
  const columns = estimateColumns(model, result, own);
  const axis = time && result.forecast ? extendedAxis(model, time, result.forecast) : time;
  await printCsv(axis ? [timeColumn(axis, timeName || "time", columns), ...columns] : columns, terminal);
}
