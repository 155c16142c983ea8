// A model and the data for it, as `run` and `fit` read them from their two files.

import { type Data, init, type Model, type Shape, validate } from "../api/index.ts";
import { decodeJson } from "../data/decode.ts";
import { LIMITS } from "../data/limits.ts";
import { hasColumn, listColumns } from "../data/names.ts";
import type { TimeAxis } from "../data/recording.ts";
import { excerpt } from "../data/refusal.ts";
import { type Columns, recordingOf, type Selection, selectColumns } from "../data/select.ts";
import type { Reading, Table } from "../data/types.ts";
import { kindOf } from "../kinds/index.ts";
import { cliWords } from "../locales/cli.ts";
import { checkScenario } from "../scenario/file.ts";
import type { Scenario } from "../scenario/schema.ts";
import { timesFor } from "../scenario/times.ts";
import { type Arguments, usageError } from "./arguments.ts";
import { readBytes, STANDARD_INPUT } from "./files.ts";
import {
  about,
  INPUT_FLAGS,
  located,
  namedColumns,
  readingFlags,
  readTableAt,
  warnOfNotes,
} from "./table-file.ts";
import type { Terminal } from "./terminal.ts";

export interface Setup {
  model: Model;
  shape: Shape;
  /** The columns and reading of a scenario that was made from a file. They stand in for absent flags. */
  saved?: Extract<Scenario["source"], { kind: "file" }>;
  /** A scenario's forecast, which does the same. */
  forecast?: number;
}

export interface Job extends Setup {
  selection: Selection;
  data: Data;
  /** The file's own times. Those in `data` are as the model counts them. */
  time?: TimeAxis;
}

function lagFlag(args: Arguments): number | "all" | undefined {
  const value = args.value("lag");
  if (value === undefined || value === "all") return value;
  if (/^[+-]?\d+$/.test(value)) return Number(value);
  throw usageError(cliWords.notALag, { value: excerpt(value) });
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

export function chooseColumns(args: Arguments, table: Table, { shape, saved }: Setup): Columns {
  const onlyColumn = table.columns.length === 1 ? ["#1"] : [];
  const y = namedColumns(args, ["y"], table) ?? saved?.columns.y ?? onlyColumn;
  const input = namedColumns(args, INPUT_FLAGS, table) ?? saved?.columns.input ?? [];
  const list = listColumns(table.columns);
  if (y.length !== shape.y)
    throw usageError(cliWords.measurementCount, { count: shape.y, given: y.length, list });
  const inputs = shape.u + shape.v;
  if (input.length !== inputs)
    throw usageError(cliWords.inputCount, { count: inputs, given: input.length, list });
  const sd = namedColumns(args, ["sd"], table) ?? saved?.columns.sd ?? [];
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

/** All that is known before the data are read. */
export interface Request {
  setup: Setup;
  dataPath: string;
  reading: Reading;
}

export async function readRequest(command: string, args: Arguments, terminal: Terminal): Promise<Request> {
  args.allowPositionals(2);
  const [modelPath, dataPath = process.stdin.isTTY ? undefined : STANDARD_INPUT] = args.positionals;
  if (modelPath === undefined || dataPath === undefined) throw usageError(cliWords.needsFiles, { command });
  if (modelPath === STANDARD_INPUT && dataPath === STANDARD_INPUT)
    throw usageError(cliWords.oneStandardInput);
  const [flags, lag] = [readingFlags(args), lagFlag(args)];
  const setup = await about(modelPath, () => readSetup(modelPath, lag, terminal));
  return { setup, dataPath, reading: { ...setup.saved?.reading, ...flags } };
}

export async function readJob(command: string, args: Arguments, terminal: Terminal): Promise<Job> {
  const { setup, dataPath, reading } = await readRequest(command, args, terminal);
  const { model, shape } = setup;
  const timed = kindOf(model).takesTime(model);

  const selection = await about(dataPath, async () => {
    const table = await readTableAt(dataPath, reading, terminal);
    const selection = selectColumns(table, chooseColumns(args, table, setup), { ...reading, timed });
    if (timed && !selection.recording.time)
      throw usageError(cliWords.needsTime, { list: listColumns(table.columns) });
    warnOfNotes(dataPath, selection.notes, terminal);
    return selection;
  });
  const { y, input, sd, time } = recordingOf(selection);
  const data = { y, [shape.v > 0 ? "v" : "u"]: input, sd, time: time && timesFor(model, time) };
  return { ...setup, selection, data, time };
}
