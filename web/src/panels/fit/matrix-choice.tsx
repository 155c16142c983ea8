import type { JSX } from "preact";
import { Scroll, Select } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { fitWords as words } from "../../locales/fit.ts";
import { type Candidate, type Choice, entryGrid, extentsOf } from "./choice.ts";

interface Props extends LabProps {
  candidate: Candidate;
  choice: Choice;
  onChange: (choice: Choice) => void;
}

/** Chooses how much of one matrix, polynomial or number to fit. */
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
        label={candidate.meaning ? `${candidate.name} · ${lab.t(candidate.meaning)}` : candidate.name}
        value={choice.extent}
        options={options}
        onChange={(extent) => onChange({ ...choice, extent })}
      />
      {choice.extent === "entries" && <EntryGrid {...props} />}
    </div>
  );
}

function EntryGrid({ lab, candidate, choice, onChange }: Props): JSX.Element {
  const grid = entryGrid(candidate);
  const box = (name: string, place: number): JSX.Element => {
    const others = choice.entries.filter((entry) => entry !== name);
    const checked = others.length < choice.entries.length;
    const toggle = (): void => onChange({ ...choice, entries: checked ? others : [...others, name] });
    return (
      <input key={place} type="checkbox" aria-label={name} title={name} checked={checked} onChange={toggle} />
    );
  };
  const gridTemplateColumns = `repeat(${grid[0]?.length}, 26px)`;
  return (
    <Scroll label={lab.t(words.entriesOf, { name: candidate.name })}>
      <div style={{ display: "grid", gridTemplateColumns, gridAutoRows: "26px", placeItems: "center" }}>
        {grid.flat().map(box)}
      </div>
    </Scroll>
  );
}
