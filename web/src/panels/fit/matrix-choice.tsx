import type { JSX } from "preact";
import { Scroll, Select } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { fieldWords } from "../../locales/fields.ts";
import { fitWords as words } from "../../locales/fit.ts";
import { type Candidate, type Choice, entryName, extentsOf } from "./choice.ts";

const MEANINGS = {
  Q: fieldWords.processNoise,
  R: fieldWords.sensorNoise,
  Ru: fieldWords.inputNoise,
  F: fieldWords.transition,
  A: fieldWords.rates,
  H: fieldWords.observation,
  B: fieldWords.inputGain,
  G: fieldWords.noiseGain,
  M: fieldWords.inputSensor,
  x0: fieldWords.initialState,
  P0: fieldWords.initialCovariance,
};

interface Props extends LabProps {
  candidate: Candidate;
  choice: Choice;
  onChange: (choice: Choice) => void;
}

/** Chooses how much of one matrix to fit. */
export function MatrixChoice(props: Props): JSX.Element {
  const { lab, candidate, choice, onChange } = props;
  const extents = extentsOf(candidate);
  const options = extents.map((value) => ({
    value,
    label: lab.t(value === "whole" && extents.includes("entries") ? words.everyEntry : words[value]),
  }));
  return (
    <div class="stack" style={{ maxWidth: "100%" }}>
      <Select
        label={`${candidate.name} · ${lab.t(MEANINGS[candidate.name])}`}
        value={choice.extent}
        options={options}
        onChange={(extent) => onChange({ ...choice, extent })}
      />
      {choice.extent === "entries" && <EntryGrid {...props} />}
    </div>
  );
}

function EntryGrid({ lab, candidate, choice, onChange }: Props): JSX.Element {
  const box = (row: number, column: number): JSX.Element => {
    const name = entryName(candidate, row, column);
    const others = choice.entries.filter((entry) => entry !== name);
    const checked = others.length < choice.entries.length;
    const toggle = (): void => onChange({ ...choice, entries: checked ? others : [...others, name] });
    return (
      <input
        key={`${row} ${column}`}
        type="checkbox"
        aria-label={name}
        title={name}
        checked={checked}
        onChange={toggle}
      />
    );
  };
  const gridTemplateColumns = `repeat(${candidate.matrix[0]?.length}, 26px)`;
  return (
    <Scroll label={lab.t(words.entriesOf, { name: candidate.name })}>
      <div style={{ display: "grid", gridTemplateColumns, gridAutoRows: "26px", placeItems: "center" }}>
        {candidate.matrix.flatMap((values, row) => values.map((_, column) => box(row, column)))}
      </div>
    </Scroll>
  );
}
