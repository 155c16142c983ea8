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
  return [...y, ...input, ...sd].every((name) => hasColumn(columns, name));
}

/** The earlier choice as far as the table has it, made up to `needs` with other columns. It may fall short. */
export function guessColumns(table: Table, needs: Needs, earlier?: Columns): Columns {
  const { columns } = table;
  const found = (names: readonly string[] = []): number[] =>
    names.filter((name) => hasColumn(columns, name)).map((name) => findColumn(columns, name, "y"));
  const y = found(earlier?.y).slice(0, needs.y);
  const input = found(earlier?.input).slice(0, needs.input);
  // An accuracy is never guessed, since its column may be in other units than the measurement.
  const sd = found(earlier?.sd);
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
    ...(sd.length > 0 && { sd: y.map((_, channel) => key(sd[channel] ?? (sd[0] as number))) }),
    ...(time >= 0 && { time: key(time) }),
  };
}
