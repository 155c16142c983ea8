import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { LabProps } from "../lab/types.ts";
import { shareWords as words } from "../locales/share.ts";
import type { Words } from "../locales/words.ts";

interface CopyFieldProps extends LabProps {
  label: Words;
  action: Words;
  text: string;
  rows: number;
}

/** Text to take away, with a button that copies it. */
export function CopyField({ lab, label, action, text, rows }: CopyFieldProps): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  const [outcome, setOutcome] = useState<{ text: string; message: Words }>();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, message: words.copied });
    } catch {
      // Plain http and most frames have no clipboard.
      field.current?.focus();
      setOutcome({ text, message: words.copyYourself });
    }
  }

  return (
    <>
      <textarea
        ref={field}
        class="share-text"
        aria-label={lab.t(label)}
        readOnly
        rows={rows}
        value={text}
        onFocus={(event) => event.currentTarget.select()}
      />
      <div class="row">
        <button type="button" class="primary" disabled={text === ""} onClick={copy}>
          {lab.t(action)}
        </button>
        <span role="status" class="muted small">
          {outcome?.text === text && lab.t(outcome.message)}
        </span>
      </div>
    </>
  );
}
