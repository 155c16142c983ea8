import type { JSX } from "preact";
import { Select, Toggle } from "../../controls/index.ts";
import { DATE_ORDERS } from "../../data/column-builder.ts";
import { LIMITS } from "../../data/limits.ts";
import { DELIMITER_NAMES, type OptionName, type Reading, type Table } from "../../data/types.ts";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";
import type { Label } from "../../locales/words.ts";

const AUTOMATIC = "automatic";
const ENCODINGS = [
  "utf-8",
  "utf-16le",
  "gbk",
  "big5",
  "shift_jis",
  "euc-kr",
  "windows-1252",
  "windows-1250",
  "windows-1251",
];

const CHOICES = {
  delimiter: Object.entries(DELIMITER_NAMES).map(([name, value]) => [
    value,
    words[name as keyof typeof DELIMITER_NAMES],
  ]),
  decimal: [
    ["point", words.decimalPoint],
    ["comma", words.decimalComma],
  ],
  dateOrder: DATE_ORDERS.map((order) => [order, words[order]]),
  encoding: ENCODINGS.map((name) => [name, name]),
  blankRows: [
    ["gap", words.blankGap],
    ["skip", words.blankSkip],
  ],
} satisfies Partial<Record<OptionName, [string, Label][]>>;

export const OPTION_NAMES = [
  "delimiter",
  "decimal",
  "dateOrder",
  "encoding",
  "blankRows",
  "headerLine",
  "missing",
  "strict",
  "sort",
  "fillGaps",
  "sheet",
] as const satisfies OptionName[];

const UNUSED: Record<Table["format"], OptionName[]> = {
  text: [],
  gpx: ["delimiter", "decimal", "dateOrder", "blankRows", "headerLine"],
  xlsx: ["delimiter", "encoding"],
};

/** The options that bear on a table. Its sheet is chosen apart from these. */
export function optionsFor(table?: Table): OptionName[] {
  return OPTION_NAMES.filter((name) => name !== "sheet" && !UNUSED[table?.format ?? "text"].includes(name));
}

export interface ReadingProps extends LabProps {
  reading: Reading;
  /** Absent if the file was refused. */
  table?: Table;
  onChange: (reading: Reading) => void;
}

/** The control for one of the reader's options. Text takes effect on Enter, since each change reads the file again. */
export function OptionControl({
  lab,
  name,
  reading,
  table,
  onChange,
}: ReadingProps & { name: OptionName }): JSX.Element {
  const label = lab.t(words[name]);
  const set = (value: unknown): void => onChange({ ...reading, [name]: value });
  if (name === "sort" || name === "fillGaps" || name === "strict") {
    return <Toggle label={label} checked={reading[name] ?? false} onChange={(on) => set(on || undefined)} />;
  }
  if (name === "headerLine") {
    const typed = (input: HTMLInputElement): void => {
      if (input.reportValidity()) set(input.value === "" ? undefined : input.valueAsNumber);
    };
    return (
      <label class="field">
        <span>{label}</span>
        <input
          type="number"
          min={0}
          max={LIMITS.rows}
          placeholder={lab.t(words.automatic)}
          defaultValue={reading.headerLine}
          onChange={(event) => typed(event.currentTarget)}
        />
      </label>
    );
  }
  if (name === "sheet" && table?.sheets) {
    const options = table.sheets.map((sheet) => ({ value: sheet, label: sheet }));
    return <Select label={label} value={table.sheet ?? ""} options={options} onChange={set} />;
  }
  if (name === "missing" || name === "sheet") {
    const parse = (text: string): unknown =>
      name === "sheet" ? text : text.split(/[;；]/).map((mark) => mark.trim());
    const typed = (text: string): void => set(text.trim() === "" ? undefined : parse(text));
    return (
      <label class="field">
        <span>{label}</span>
        <input
          type="text"
          maxLength={200}
          spellcheck={false}
          defaultValue={name === "sheet" ? reading.sheet : reading.missing?.join("; ")}
          onChange={(event) => typed(event.currentTarget.value)}
        />
      </label>
    );
  }
  const choices: [string, Label][] = [[AUTOMATIC, words.automatic], ...CHOICES[name]];
  return (
    <Select
      label={label}
      value={reading[name] ?? AUTOMATIC}
      options={choices.map(([value, text]) => ({ value, label: lab.t(text) }))}
      onChange={(value) => set(value === AUTOMATIC ? undefined : value)}
    />
  );
}
