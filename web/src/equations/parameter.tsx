import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { IconButton, Slider } from "../controls/index.ts";
import { NumberInput } from "../controls/number.tsx";
import { type Edited, editModel } from "../lab/editor/edited.ts";
import { equationWords as words } from "../locales/equations.ts";
import { setAt } from "../scenario/paths.ts";
import { withDrift, withoutParameter } from "./scenario-edits.ts";

/** From zero to about twice the value. */
function endsFor(value: number): [number, number] {
  const reach = Number((2 * value).toPrecision(1));
  return value > 0 ? [0, reach] : value < 0 ? [reach, 0] : [-1, 1];
}

interface ParameterProps {
  edited: Edited;
  name: string;
  value: number;
  nameField: JSX.Element;
  /** The model is valid, which it must be to gain a state. */
  isValid: boolean;
}

export function Parameter({ edited, name, value, nameField, isValid }: ParameterProps): JSX.Element {
  const { lab, path } = edited;
  // The ends stay while the slider moves, and follow a value that is typed.
  const ends = useRef(endsFor(value));
  if (value < ends.current[0] || value > ends.current[1]) ends.current = endsFor(value);
  const field = `parameters.${name}`;
  const set = (next: number): void => editModel(edited, (model) => setAt(model, field, next), field);
  const drift = lab.t(words.driftOf, { name });
  return (
    <div class="parameter">
      {nameField}
      <NumberInput
        label={lab.t(words.valueOf, { name })}
        value={value}
        onChange={(next) => {
          ends.current = endsFor(next);
          set(next);
        }}
      />
      {path === "model" && (
        <button
          type="button"
          title={drift}
          aria-label={drift}
          disabled={!isValid}
          onClick={() => lab.edit(withDrift(lab.scenario.peek(), name))}
        >
          {lab.t(words.drift)}
        </button>
      )}
      <IconButton
        icon="close"
        label={lab.t(words.remove, { name })}
        onClick={() => lab.edit(withoutParameter(lab.scenario.peek(), path, name))}
      />
      <Slider label={name} value={value} min={ends.current[0]} max={ends.current[1]} onInput={set} />
    </div>
  );
}
