import type { JSX } from "preact";
import { Select } from "../../controls/index.ts";
import { columnKey, isSpacer } from "../../data/names.ts";
import type { Columns } from "../../data/select.ts";
import type { Column, Table } from "../../data/types.ts";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";
import type { Words } from "../../locales/words.ts";

/** A starting model takes any number of measurements, up to this. */
export const MOST_MEASUREMENTS = 8;

interface ColumnChoiceProps extends LabProps {
  table: Table;
  columns: Columns;
  /** Whether the number of measurements may change. */
  flexible: boolean;
  /** Whether the number of inputs may. */
  takesInputs: boolean;
  onChange: (columns: Columns) => void;
}

export function ColumnChoice({
  lab,
  table,
  columns,
  flexible,
  takesInputs,
  onChange,
}: ColumnChoiceProps): JSX.Element {
  const all = table.columns.map(({ name }, index) => ({
    value: columnKey(table.columns, index),
    label: name || lab.t(words.unnamed, { number: index + 1 }),
  }));
  const taken = [...columns.y, ...(columns.sd ?? []), ...(columns.input ?? []), columns.time];
  const options = all.filter(
    ({ value }, index) => !isSpacer(table.columns[index] as Column) || taken.includes(value),
  );
  const spare = all.find(
    ({ value }, index) => table.columns[index]?.kind === "number" && !taken.includes(value),
  );

  const accuracies = [{ value: "", label: lab.t(words.noAccuracy) }, ...options];

  function selects(role: "y" | "input" | "sd", alone: Words, numbered: Words): JSX.Element[] {
    const keys = columns[role] ?? [];
    return keys.map((key, at) => (
      <Select
        key={role + at}
        label={lab.t(keys.length > 1 ? numbered : alone, { number: at + 1 })}
        value={key}
        options={role === "sd" ? accuracies : options}
        onChange={(value) => {
          const next = keys.with(at, value);
          onChange({ ...columns, [role]: next.some(Boolean) ? next : undefined });
        }}
      />
    ));
  }

  return (
    <div class="row data-fields">
      {selects("y", words.measurement, words.measurementNumber)}
      {selects("input", words.input, words.inputNumber)}
      <Select
        label={lab.t(words.time)}
        value={columns.time ?? ""}
        options={[{ value: "", label: lab.t(words.rowNumbers) }, ...options]}
        onChange={(value) => onChange({ ...columns, time: value || undefined })}
      />
      {selects("sd", words.accuracy, words.accuracyNumber)}
      {!columns.sd && spare && (
        <Select
          label={lab.t(words.accuracy)}
          value=""
          options={accuracies}
          onChange={(value) => onChange({ ...columns, sd: columns.y.map(() => value) })}
        />
      )}
      {flexible && spare && columns.y.length < MOST_MEASUREMENTS && (
        <button
          type="button"
          class="quiet"
          onClick={() => onChange({ ...columns, y: [...columns.y, spare.value] })}
        >
          {lab.t(words.addMeasurement)}
        </button>
      )}
      {flexible && columns.y.length > 1 && (
        <button
          type="button"
          class="quiet"
          onClick={() => onChange({ ...columns, y: columns.y.slice(0, -1) })}
        >
          {lab.t(words.removeMeasurement)}
        </button>
      )}
      {takesInputs && spare && (
        <button
          type="button"
          class="quiet"
          onClick={() => onChange({ ...columns, input: [...(columns.input ?? []), spare.value] })}
        >
          {lab.t(words.addInput)}
        </button>
      )}
      {takesInputs && columns.input && (
        <button
          type="button"
          class="quiet"
          onClick={() => onChange({ ...columns, input: columns.input?.slice(0, -1) })}
        >
          {lab.t(words.removeInput)}
        </button>
      )}
    </div>
  );
}
