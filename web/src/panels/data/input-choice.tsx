import type { JSX } from "preact";
import { Notice, Select } from "../../controls/index.ts";
import { columnKey } from "../../data/names.ts";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";
import { TaskStatus } from "../diagnostics/shared.tsx";
import { useTask } from "../diagnostics/task.ts";
import { sessionOf } from "./session.ts";

/** Beside a model that takes `count` inputs: the columns of the file that they come from. */
export default function InputChoice({ lab, count }: LabProps & { count: number }): JSX.Element | null {
  const session = sessionOf(lab);
  const task = useTask<void>();
  const { table, columns, opened, fault } = session.loaded.value ?? {};
  const recording = lab.recording.value;
  const isMet = recording?.input?.length === count;
  if (!table || !columns || opened?.recording !== recording)
    return isMet ? null : <Notice tone="warn">{lab.t(words.inputNeedsFile)}</Notice>;

  const options = table.columns.flatMap(({ name, kind }, index) => {
    const label = name || lab.t(words.unnamed, { number: index + 1 });
    return kind === "number" ? [{ value: columnKey(table.columns, index), label }] : [];
  });
  const chosen = Array.from({ length: count }, (_, at) => (isMet && columns.input?.[at]) || "");
  function choose(at: number, key: string): void {
    if (!columns || !key) return;
    const input = chosen.with(at, key).map((own) => own || key);
    task.start((options) => session.change({ columns: { ...columns, input }, model: "present" }, options));
  }
  return (
    <div class="stack">
      <div class="row">
        {chosen.map((value, at) => (
          <Select
            key={at}
            label={lab.t(count > 1 ? words.inputColumnNumber : words.inputColumn, { number: at + 1 })}
            value={value}
            options={value ? options : [{ value, label: lab.t(words.chooseColumn) }, ...options]}
            onChange={(key) => choose(at, key)}
          />
        ))}
      </div>
      {fault && <Notice tone="bad">{lab.t(fault.text)}</Notice>}
      <TaskStatus lab={lab} task={task} />
    </div>
  );
}
