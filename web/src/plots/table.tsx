import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { IconButton, Scroll } from "../controls/index.ts";
import { plotWords } from "../locales/plots.ts";
import type { PlotHostProps } from "./host.ts";
import type { Column } from "./types.ts";

const PAGE = 50;

export interface TableProps extends PlotHostProps {
  title: string;
  columns: readonly Column[];
  /** The first row, and the one after the last. */
  from: number;
  to: number;
}

/** The numbers of the rows in view, a page at a time. */
export default function PlotTable({ lab, title, columns, from, to }: TableProps): JSX.Element {
  const [wanted, setPage] = useState(0);
  const lastPage = Math.max(0, Math.ceil((to - from) / PAGE) - 1);
  const page = Math.min(wanted, lastPage);
  const first = from + page * PAGE;
  const rows = Array.from({ length: Math.min(PAGE, to - first) }, (_, index) => first + index);
  return (
    <div class="plot-table">
      <Scroll label={title}>
        <table>
          <thead>
            <tr>
              {columns.map(({ label }, index) => (
                <th key={index} scope="col" class="num">
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row}>
                {columns.map(({ text }, index) => (
                  <td key={index} class="num">
                    {text(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroll>
      {lastPage > 0 && (
        <div class="row small muted">
          <IconButton
            icon="back"
            label={lab.t(plotWords.earlierRows)}
            onClick={() => setPage(Math.max(0, page - 1))}
          />
          <span role="status">{lab.t(plotWords.page, { page: page + 1, pages: lastPage + 1 })}</span>
          <IconButton icon="forward" label={lab.t(plotWords.laterRows)} onClick={() => setPage(page + 1)} />
        </div>
      )}
    </div>
  );
}
