import { evidentColumns } from "../../data/evident-columns.ts";
import { COUNT_NAME, columnKey, findColumn, hasColumn } from "../../data/names.ts";
import type { Columns } from "../../data/select.ts";
import { likelyTime, timeLikeColumns } from "../../data/time-column.ts";
import type { Table } from "../../data/types.ts";

const INPUT_NAME = /^(?:[uv]\d*$|input|control|command|输入|控制)/i;

/** How many columns of each sort a model takes. */
export interface Needs {
  y: number;
  input: number;
}

export function hasColumns({ columns }: Table, { y, input = [], sd = [] }: Columns): boolean {
  return [...y, ...input, ...sd.filter(Boolean)].every((name) => hasColumn(columns, name));
}

/** The earlier choice as far as the table has it, made up to `needs` with other columns. It may fall short. */
export function guessColumns(table: Table, needs: Needs, earlier?: Columns): Columns {
  const { columns } = table;
  const found = (names: readonly string[] = []): number[] =>
    names.filter((name) => hasColumn(columns, name)).map((name) => findColumn(columns, name, "y"));
  const y = found(earlier?.y).slice(0, needs.y);
  const input = found(earlier?.input).slice(0, needs.input);
  // An accuracy is never guessed, since its column may be in other units than the measurement.
  const stated = earlier?.sd ?? [];
  const sd = y.map((_, channel) => found([stated[stated.length > 1 ? channel : 0] ?? ""].filter(Boolean))[0]);
  const numeric = columns.flatMap(({ kind }, index) => (kind === "number" ? [index] : []));
  const keepsNoTime = earlier && earlier.time === undefined && y.length > 0;
  const [named = likelyTime(table, [...y, ...input])] = found(
    earlier?.time === undefined ? [] : [earlier.time],
  );
  // A table's only numbers are its measurements, whatever their name.
  const time = keepsNoTime || String(numeric) === String(named) ? -1 : named;

  const spare = numeric.filter((index) => index !== time && !y.includes(index) && !input.includes(index));
  const isInput = (index: number): number => Number(INPUT_NAME.test(columns[index]?.name ?? ""));
  // A month beside its year, or a logger's count of its records, is the last choice for a measurement.
  const times = timeLikeColumns(table);
  const counts = (index: number): number =>
    Number(times.includes(index) || COUNT_NAME.test(columns[index]?.name ?? ""));
  spare.sort((a, b) => counts(a) - counts(b) || isInput(a) - isInput(b));
  y.push(...spare.splice(0, needs.y - y.length));
  const inputsFirst = spare.sort((a, b) => isInput(b) - isInput(a));
  input.push(...inputsFirst.slice(0, needs.input - input.length));

  const key = (index: number): string => columnKey(columns, index);
  return {
    y: y.map(key),
    ...(needs.input > 0 && { input: input.map(key) }),
    ...(sd.some((index) => index !== undefined) && {
      sd: y.map((_, channel) => (sd[channel] === undefined ? "" : key(sd[channel]))),
    }),
    ...(time >= 0 && { time: key(time) }),
  };
}

/** For a model that is yet to be found: all that the file evidently measures. Inputs are left for the user to add. */
export function measuredColumns(table: Table): Columns {
  const all = evidentColumns(table);
  const y = all.y.filter((key) => !/^(?:u\d*$|input|control|command|输入|控制)/i.test(key));
  if (y.length === all.y.length || y.length === 0) return all;
  const sd = all.sd?.filter((_, channel) => y.includes(all.y[channel] as string));
  return { ...all, y, sd: sd?.some(Boolean) ? sd : undefined };
}

/** The first `count` measurements, each with its accuracy or none, and no empty list. */
export function tidied({ y, input, sd, time }: Columns, count: number): Columns {
  const kept = y.slice(0, count);
  const accuracies = kept.map((_, channel) => sd?.[channel] ?? "");
  return {
    y: kept,
    ...(input?.length ? { input } : {}),
    ...(accuracies.some(Boolean) && { sd: accuracies }),
    ...(time !== undefined && { time }),
  };
}
