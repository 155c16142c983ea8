import type { ComponentChildren, JSX } from "preact";
import { labWords } from "../locales/lab.ts";
import type { ControlHostProps } from "./host.ts";

interface NoticeProps {
  tone?: "info" | "good" | "warn" | "bad";
  children: ComponentChildren;
}

export function Notice({ tone = "info", children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      {children}
    </div>
  );
}

interface ProgressProps extends ControlHostProps {
  /** Left out, the length of the work is unknown. */
  fraction?: number;
  onCancel: () => void;
}

export function Progress({ lab, fraction, onCancel }: ProgressProps): JSX.Element {
  return (
    <div class="row">
      <span class="muted">{lab.t(labWords.working)}</span>
      <progress aria-label={lab.t(labWords.working)} {...(fraction ? { value: fraction } : {})} />
      <button type="button" onClick={onCancel}>
        {lab.t(labWords.cancel)}
      </button>
    </div>
  );
}

/** Content that may be wider than its place, and scrolls by keyboard too. */
export function Scroll({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    // biome-ignore lint/a11y: what scrolls must take the focus, and a section would add a landmark.
    <div class="scroll" role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}
