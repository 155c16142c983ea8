import type { ComponentChildren, JSX } from "preact";
import type { Series, Verdict } from "../../api/index.ts";
import { Notice, Progress, Scroll, Select } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { fill, type Label, say } from "../../locales/words.ts";
import { quantity } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import type { Task } from "./task.ts";

/** The progress of a task that is slow, or why it failed. */
export function TaskStatus({ lab, task }: LabProps & { task: Task<unknown> }): JSX.Element | null {
  if (task.fraction !== undefined)
    return <Progress lab={lab} fraction={task.fraction} onCancel={task.cancel} />;
  return task.failure === undefined ? null : <Notice tone="bad">{lab.t(task.failure)}</Notice>;
}

export function VerdictNotice({ lab, verdict }: LabProps & { verdict: Verdict }): JSX.Element {
  const tone = verdict.code === "consistent" ? "good" : verdict.code === "too-few" ? "info" : "warn";
  return (
    <Notice tone={tone}>
      <strong data-verdict={verdict.code}>{lab.t(verdict.text)}</strong>
    </Notice>
  );
}

interface FiguresProps extends LabProps {
  title: Label;
  headings: Label[];
  rows: { name: Label; cells: ComponentChildren[] }[];
  /** Only as wide as its figures need, and lets a list of them wrap. */
  compact?: boolean;
}

/** A table with a name and some figures in each row. */
export function Figures({ lab, title, headings, rows, compact }: FiguresProps): JSX.Element {
  return (
    <Scroll label={lab.t(title)}>
      <table aria-label={lab.t(title)} class={compact ? "compact-figures" : "figures"}>
        <thead>
          <tr>
            {headings.map((heading, column) => (
              <th key={column} scope="col" class={column > 0 ? "num" : undefined}>
                {lab.t(heading)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ name, cells }, row) => (
            <tr key={row}>
              <th scope="row">{lab.t(name)}</th>
              {cells.map((cell, column) => (
                <td key={column} class="num">
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroll>
  );
}

interface ChannelProps extends LabProps {
  scenario: Scenario;
  group: "x" | "y";
  label?: Label;
  count: number;
  value: number;
  onChange: (value: number) => void;
}

/** A choice of state or sensor, if there are several. */
export function ChannelChoice({
  lab,
  scenario,
  group,
  label = group === "x" ? words.state : words.sensor,
  count,
  value,
  onChange,
}: ChannelProps): JSX.Element | null {
  if (count < 2) return null;
  const options = Array.from({ length: count }, (_, index) => ({
    value: index,
    label: lab.t(quantity(scenario, group, index).name),
  }));
  return <Select label={lab.t(label)} value={value} options={options} onChange={onChange} />;
}

export function percent(share: number | undefined): string {
  return share === undefined || Number.isNaN(share) ? "–" : `${(100 * share).toFixed(1)}%`;
}

/** A variance's unit is the square of its quantity's. */
export function varianceLabel(scenario: Scenario, state: number): Label {
  const { unit } = quantity(scenario, "x", state);
  if (!unit) return words.variance;
  const isOneSymbol = /^[\p{L}°]+$/u.test(say(unit, "en"));
  return fill(words.varianceIn, { unit: isOneSymbol ? unit : fill(words.bracketed, { unit }) });
}

const SAMPLED_ROWS = 50_000;

/** Whether a plot of these values needs a logarithmic axis, and can have one. */
export function spansDecades(...series: (ArrayLike<number> | undefined)[]): boolean {
  let [least, most] = [Infinity, 0];
  for (const values of series) {
    // Of a long record, the start and an even sample of the rest decide.
    const stride = Math.ceil((values?.length ?? 0) / SAMPLED_ROWS);
    for (let row = 0; values && row < values.length; row += row < SAMPLED_ROWS ? 1 : stride) {
      const value = values[row] ?? Number.NaN;
      if (value < least) least = value;
      // A state that the data do not yet fix has an infinite variance, which is not drawn.
      if (value > most && value < Infinity) most = value;
    }
  }
  return least > 0 && most > 30 * least;
}

/** The true states, if the run has them and they are those that the filter estimates. */
export function truthOf({ simulation, estimate }: Run): Series | undefined {
  return simulation?.truth.length === estimate.x.length ? simulation.truth : undefined;
}
