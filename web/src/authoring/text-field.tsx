import { signal } from "@preact/signals";
import type { JSX, TargetedEvent } from "preact";
import { useState } from "preact/hooks";
import { Toggle } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { namesWords as words } from "../locales/authoring.ts";
import { labWords } from "../locales/lab.ts";
import { LANGUAGES, type Label, type Language, type Words } from "../locales/words.ts";
import { LONGEST_TEXT } from "../scenario/schema.ts";

const isBilingual = signal(false);

export function BilingualSwitch({ lab }: LabProps): JSX.Element {
  return (
    <Toggle
      label={lab.t(words.bilingual)}
      checked={isBilingual.value}
      onChange={(on) => (isBilingual.value = on)}
    />
  );
}

/** A text with one form is taken to be in the language of its script. */
function halvesOf(value: Label): Words {
  if (typeof value !== "string") return value;
  return /\p{Script=Han}/u.test(value) ? { en: "", zh: value } : { en: value, zh: "" };
}

interface TextFieldProps extends LabProps {
  label: string;
  /** Shown in place of the label, where the neighbours say the rest. */
  caption?: string;
  value?: Label;
  /** What stands while the field is empty. */
  placeholder?: Label;
  rows?: number;
  onChange: (value: Label) => void;
}

/** A text that takes effect as it is typed: one for every reader, or one for each language. */
export function TextField({
  lab,
  label,
  caption = label,
  value = "",
  placeholder = "",
  rows,
  onChange,
}: TextFieldProps): JSX.Element {
  // While it is being typed, the text is shown as typed, whatever is made of it.
  const [typed, setTyped] = useState<Label>();
  const shown = typed ?? value;

  function box(text: string, type: (text: string) => void, language?: Language): JSX.Element {
    const props = {
      value: text,
      maxLength: LONGEST_TEXT,
      "aria-label": language
        ? lab.t(words.inLanguage, { label, language: labWords.languageName[language] })
        : label,
      placeholder: language ? labWords.languageName[language] : lab.t(placeholder),
      onInput: (event: TargetedEvent<HTMLInputElement | HTMLTextAreaElement>) =>
        type(event.currentTarget.value),
      onBlur: () => setTyped(undefined),
    };
    return rows ? (
      <textarea key={language} rows={rows} {...props} />
    ) : (
      <input key={language} type="text" autocomplete="off" {...props} />
    );
  }
  function typeOne(text: string): void {
    setTyped(text);
    onChange(text);
  }
  const typeHalf =
    (language: Language) =>
    (text: string): void => {
      const halves = { ...halvesOf(shown), [language]: text };
      setTyped(halves);
      onChange(halves.en && halves.zh ? halves : halves.en || halves.zh);
    };

  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the boxes are the controls.
    <label class="field">
      <span>{caption}</span>
      {isBilingual.value
        ? LANGUAGES.map((language) => box(halvesOf(shown)[language], typeHalf(language), language))
        : box(lab.t(shown), typeOne)}
    </label>
  );
}
