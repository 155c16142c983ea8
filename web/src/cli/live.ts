// `filterlab run --live`: each row is printed as its line arrives.

import { LiveReader } from "../data/live/reader.ts";
import type { LiveSample } from "../data/live/samples.ts";
import { findColumn, listColumns } from "../data/names.ts";
import type { Columns } from "../data/select.ts";
import { likelyTime } from "../data/time-column.ts";
import type { Note, Table } from "../data/types.ts";
import { kindOf } from "../kinds/index.ts";
import { cliWords } from "../locales/cli.ts";
import { liveWords } from "../locales/live.ts";
import { fill } from "../locales/words.ts";
import { getAt } from "../scenario/paths.ts";
import { type Arguments, usageError } from "./arguments.ts";
import { chooseColumns, readRequest } from "./job.ts";
import { LiveFilter } from "./live-filter.ts";
import { LiveInput } from "./live-input.ts";
import { about, located } from "./table-file.ts";
import type { Terminal } from "./terminal.ts";

/** Each flag that needs the whole file, and its name in a scenario. */
const WHOLE_FILE = [
  ["sort", "sort"],
  ["fill-gaps", "fillGaps"],
  ["sheet", "sheet"],
] as const;
/** Rows that arrive together are printed together, up to this many. */
const ROWS_A_WRITE = 512;
/** How long data may arrive and give no row before the user is told why. */
const PATIENCE_MILLISECONDS = 3000;
/** A warning is given this many times, and after that at the 100th time, the 1000th, and so on. */
const REPEATS = 10;

function warner(path: string, terminal: Terminal): { warn(note: Note): void; sumUp(): void } {
  const seen = new Map<string, { count: number; untold?: Note }>();
  const tell = ({ text, option }: Note, count: number): void =>
    terminal.warn(
      located(path, count < REPEATS ? text : fill(liveWords.soFar, { message: text, count }), option),
    );
  return {
    warn(note) {
      const count = (seen.get(note.code)?.count ?? 0) + 1;
      const isDue = count <= REPEATS || Number.isInteger(Math.log10(count));
      seen.set(note.code, { count, untold: isDue ? undefined : note });
      if (isDue) tell(note, count);
    },
    sumUp() {
      for (const { count, untold } of seen.values()) if (untold) tell(untold, count);
    },
  };
}

export async function runLive(args: Arguments, steps: number | undefined, terminal: Terminal): Promise<void> {
  for (const [flag] of WHOLE_FILE)
    if (args.switch(flag)) throw usageError(liveWords.needsWholeFile, { name: `--${flag}` });
  const { setup, dataPath, reading } = await readRequest("run", args, terminal);
  const { model } = setup;
  if (getAt(model, "lag") === "all") throw usageError(liveWords.lagAll);
  for (const [flag, option] of WHOLE_FILE)
    if (reading[option]) terminal.warn(fill(liveWords.savedOption, { name: `--${flag}` }));

  const timed = kindOf(model).takesTime(model);
  const choose = (table: Table): Columns => {
    const columns = chooseColumns(args, table, setup);
    const taken = [...columns.y, ...(columns.input ?? [])].map((name) =>
      findColumn(table.columns, name, "y"),
    );
    if (timed && columns.time === undefined && likelyTime(table, taken) < 0)
      throw usageError(cliWords.needsTime, { list: listColumns(table.columns) });
    return columns;
  };
  const outputs = {
    signal: args.switch("signal"),
    names: args.switch("names"),
    forecast: steps ?? setup.forecast,
  };
  const filter = new LiveFilter(setup, outputs, terminal);
  const warnings = warner(dataPath, terminal);

  await about(dataPath, async () => {
    const input = await LiveInput.open(dataPath);
    let patience: NodeJS.Timeout | undefined;
    let isRefused = true;
    try {
      const reader = new LiveReader({ ...reading, timed, midStream: input.isPort, choose }, warnings.warn);
      const take = async (samples: Iterable<LiveSample>): Promise<void> => {
        for (const sample of samples) {
          if (reader.source) filter.step(sample, reader.source);
          if (filter.unprinted >= ROWS_A_WRITE) await filter.print();
        }
        await filter.print();
      };
      const explain = (): void => {
        const { source, doubt, hasLine } = reader;
        const cause = doubt?.text ?? (hasLine ? liveWords.fewLines : liveWords.noLineEnd);
        if (!source) terminal.warn(located(dataPath, fill(liveWords.waiting, { cause }), doubt?.path));
      };
      for await (const chunk of input.chunks()) {
        patience ??= setTimeout(explain, PATIENCE_MILLISECONDS);
        await take(reader.push(chunk));
      }
      if (!input.fault || reader.source) await take(reader.end(input.interrupted));
      if (input.fault) throw input.fault;
      isRefused = false;
    } finally {
      clearTimeout(patience);
      input.close();
      warnings.sumUp();
      await filter.finish(!isRefused);
    }
  });
}
