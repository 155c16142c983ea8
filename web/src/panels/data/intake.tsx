import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { FileButton } from "../../controls/file-button.tsx";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";

interface IntakeProps extends LabProps {
  /** Describes the file that is loaded. With none, the ways to bring one are spelt out. */
  children?: ComponentChildren;
  onData: (data: File | string) => void;
}

function PasteBox({ lab, onData }: IntakeProps): JSX.Element {
  const [text, setText] = useState("");
  function paste(event: ClipboardEvent): void {
    const pasted = event.clipboardData?.getData("text/plain");
    if (text !== "" || !pasted) return;
    event.preventDefault();
    onData(pasted);
  }
  return (
    <div class="data-paste">
      <textarea
        rows={text === "" ? 1 : 5}
        value={text}
        spellcheck={false}
        aria-label={lab.t(words.paste)}
        placeholder={lab.t(words.paste)}
        onInput={(event) => setText(event.currentTarget.value)}
        onPaste={paste}
      />
      {text !== "" && (
        <button type="button" onClick={() => onData(text)}>
          {lab.t(words.readPasted)}
        </button>
      )}
    </div>
  );
}

export function Intake({ lab, children, onData }: IntakeProps): JSX.Element {
  return (
    <div class={children ? "data-intake" : "data-intake empty"}>
      <FileButton
        label={lab.t(children ? words.chooseAnother : words.choose)}
        primary={!children}
        onFile={onData}
      />
      {children || <p class="muted">{lab.t(words.invitation)}</p>}
      <PasteBox lab={lab} onData={onData} />
    </div>
  );
}
