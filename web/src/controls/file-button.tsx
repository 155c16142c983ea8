import type { JSX } from "preact";
import { useRef } from "preact/hooks";

export const JSON_FILES = ".json,application/json";

interface FileButtonProps {
  label: string;
  accept?: string;
  primary?: boolean;
  onFile: (file: File) => void;
}

/** A button that opens the browser's file picker. */
export function FileButton({ label, accept, primary, onFile }: FileButtonProps): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  function picked(input: HTMLInputElement): void {
    const file = input.files?.[0];
    // Emptied, so that the same file, once mended, can be picked again.
    input.value = "";
    if (file) onFile(file);
  }
  return (
    <>
      <input
        ref={picker}
        type="file"
        accept={accept}
        hidden
        onChange={(event) => picked(event.currentTarget)}
      />
      <button type="button" class={primary ? "primary" : undefined} onClick={() => picker.current?.click()}>
        {label}
      </button>
    </>
  );
}
