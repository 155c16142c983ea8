import type { JSX } from "preact";
import { Scroll } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import type { Label } from "../../locales/words.ts";

export interface TableProps extends LabProps {
  label: Label;
  headings: readonly Label[];
  /** Each row's name, then its figures. */
  rows: readonly (readonly [Label, ...string[]])[];
}

export function Table({ lab, label, headings, rows }: TableProps): JSX.Element {
  return (
    <Scroll label={lab.t(label)}>
      <table>
        <thead>
          <tr>
            {headings.map((heading, at) => (
              <th key={at} scope="col" class={at > 0 ? "num" : undefined}>
                {lab.t(heading)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, ...figures], row) => (
            <tr key={row}>
              <th scope="row">{lab.t(name)}</th>
              {figures.map((figure, at) => (
                <td key={at} class="num">
                  {figure}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroll>
  );
}
