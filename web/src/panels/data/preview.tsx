import type { JSX } from "preact";
import { Scroll } from "../../controls/index.ts";
import { columnKey, isSpacer } from "../../data/names.ts";
import type { Columns } from "../../data/select.ts";
import type { Column, Table } from "../../data/types.ts";
import { dateFormat } from "../../export/csv.ts";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";

const MOST_COLUMNS = 40;

/** A column's first values as the reader understood them; as written, where it did not. Undefined is a gap. */
function shownCells({ kind, values, fault }: Column, written: string[]): (string | undefined)[] {
  if (fault || kind === "clock") return written;
  const head = values.subarray(0, written.length);
  const format = kind === "date" ? dateFormat(head.filter(Number.isFinite)) : String;
  return Array.from(head, (value) => (Number.isNaN(value) ? undefined : format(value)));
}

export function Preview({
  lab,
  table,
  columns,
}: LabProps & { table: Table; columns?: Columns }): JSX.Element {
  const chosen = [...(columns?.y ?? []), ...(columns?.input ?? []), ...(columns?.sd ?? []), columns?.time];
  const shown = table.columns
    .slice(0, MOST_COLUMNS)
    .map((column, index) => ({
      ...column,
      index,
      cells: shownCells(
        column,
        table.preview.map((row) => row[index] ?? ""),
      ),
      classes: `${column.kind === "text" ? "" : "num"} ${chosen.includes(columnKey(table.columns, index)) ? "chosen" : ""}`,
    }))
    .filter((column) => !isSpacer(column));
  return (
    <div class="data-preview">
      <Scroll label={lab.t(words.preview)}>
        <table>
          <caption>{lab.t(words.preview)}</caption>
          <thead>
            <tr>
              <th scope="col">{lab.t(words.line)}</th>
              {shown.map(({ index, name, unit, classes }) => (
                <th key={index} scope="col" class={classes}>
                  {name || lab.t(words.unnamed, { number: index + 1 })}
                  {unit && !name.includes(`${unit})`) && !name.includes(`${unit}]`) && ` (${unit})`}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {table.preview.map((_, row) => (
              <tr key={table.lines[row]}>
                <th scope="row" class="muted">
                  {table.lines[row]}
                </th>
                {shown.map(({ index, cells, classes }) => (
                  <td key={index} class={classes}>
                    {cells[row] ?? <i class="muted">{lab.t(words.gap)}</i>}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroll>
      {table.columns.length > MOST_COLUMNS && (
        <p class="muted small">{lab.t(words.moreColumns, { count: table.columns.length - MOST_COLUMNS })}</p>
      )}
    </div>
  );
}
