import type { HTMLAttributes } from "preact";
import { useEffect, useState } from "preact/hooks";
import { revealPanel } from "./panels.tsx";
import type { Lab } from "./types.ts";

/** A field that has its own use for pasted text and for Ctrl+Z. */
function takesText(target: unknown): boolean {
  return (
    target instanceof Element &&
    target.matches("textarea, input:not([type=range], [type=checkbox], [type=radio])")
  );
}

function receive(lab: Lab, item: File | string): boolean {
  const panel = typeof item !== "string" && /\.json$/i.test(item.name) ? "share" : "data";
  if (lab.hidden.peek().has(panel)) return false;
  lab.incoming.value = item;
  revealPanel(lab, panel);
  return true;
}

function onPaste(lab: Lab, event: ClipboardEvent): void {
  if (event.defaultPrevented || takesText(event.composedPath()[0])) return;
  // A spreadsheet also puts a picture of the range on the clipboard, so the text comes first.
  const item = event.clipboardData?.getData("text/plain") || event.clipboardData?.files[0];
  if (item && receive(lab, item)) event.preventDefault();
}

function onKeyDown(lab: Lab, event: KeyboardEvent): void {
  const target = event.composedPath()[0];
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.defaultPrevented) return;
  // A number field's text follows the scenario, so the lab's undo serves it better than the browser's.
  if (takesText(target) && !(target instanceof Element && target.matches(".number"))) return;
  const key = event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) lab.redo();
  else lab.undo();
}

/** Undo and redo by keyboard, and a drop or paste anywhere on the lab. */
export function useShortcuts(
  lab: Lab,
  standalone: boolean,
): { handlers: HTMLAttributes<HTMLDivElement>; dropping: boolean } {
  const [dropping, setDropping] = useState(false);

  // A whole page also answers while nothing in it has the focus.
  useEffect(() => {
    const control = new AbortController();
    const idle = (event: Event): boolean => standalone && event.target === document.body;
    document.addEventListener("paste", (event) => idle(event) && onPaste(lab, event), control);
    document.addEventListener("keydown", (event) => idle(event) && onKeyDown(lab, event), control);
    return () => control.abort();
  }, [lab, standalone]);

  const handlers: HTMLAttributes<HTMLDivElement> = {
    onKeyDown: (event) => onKeyDown(lab, event),
    onPaste: (event) => onPaste(lab, event),
    onDragOver(event) {
      if (!event.dataTransfer?.types.includes("Files") || lab.hidden.peek().has("data")) return;
      event.preventDefault();
      setDropping(true);
    },
    onDragLeave: () => setDropping(false),
    onDrop(event) {
      setDropping(false);
      const file = event.dataTransfer?.files[0];
      if (!file || event.defaultPrevented) return;
      event.preventDefault();
      receive(lab, file);
    },
  };
  return { handlers, dropping };
}
