import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { parseNumber } from "./format.ts";

export interface NumberProps {
  label: string;
  value: number;
  min?: number;
  max?: number;
  integer?: boolean;
  onChange: (value: number) => void;
}

interface InputProps extends NumberProps {
  /** Called with whether the text is, for now, no acceptable number. */
  onValidity?: (invalid: boolean) => void;
  onPaste?: (event: ClipboardEvent) => void;
}

/** A number that takes effect as it is typed. Text that is no acceptable number changes nothing. */
export function NumberInput(props: InputProps): JSX.Element {
  const { label, value, min = -Infinity, max = Infinity, integer, onChange, onValidity } = props;
  const [draft, setDraft] = useState<{ text: string; value: number; invalid: boolean }>();
  // A change from elsewhere, such as an undo, replaces what was typed.
  const typed = draft?.value === value ? draft : undefined;

  function type(text: string): void {
    const parsed = parseNumber(text);
    const valid =
      parsed !== undefined && parsed >= min && parsed <= max && (!integer || Number.isInteger(parsed));
    setDraft({ text, value: valid ? parsed : value, invalid: !valid });
    onValidity?.(!valid);
    if (valid && parsed !== value) onChange(parsed);
  }

  function leave(): void {
    setDraft(undefined);
    onValidity?.(false);
  }

  return (
    <input
      class="number"
      type="text"
      inputMode={min >= 0 && integer ? "numeric" : "text"}
      autocomplete="off"
      spellcheck={false}
      aria-label={label}
      aria-invalid={typed?.invalid}
      value={typed?.text ?? String(Number(value.toPrecision(integer ? 17 : 12)))}
      onInput={(event) => type(event.currentTarget.value)}
      onBlur={leave}
      onPaste={props.onPaste}
    />
  );
}

/** The numbers that a field takes, in symbols, which need no translation. */
function describeRange({ min, max, integer }: NumberProps): string {
  if (integer) return `${min ?? 0}, ${(min ?? 0) + 1}, … ${max ?? ""}`;
  return `${min ?? "−∞"} … ${max ?? "∞"}`;
}

export function NumberField(props: NumberProps): JSX.Element {
  const [invalid, setInvalid] = useState(false);
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: NumberInput is the control.
    <label class="field">
      <span>
        {props.label}
        {invalid && <span role="alert"> ({describeRange(props)})</span>}
      </span>
      <NumberInput {...props} onValidity={setInvalid} />
    </label>
  );
}
