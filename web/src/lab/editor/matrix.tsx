import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Matrix } from "../../api/index.ts";
import { parseNumber } from "../../controls/format.ts";
import { Notice } from "../../controls/index.ts";
import { NumberInput } from "../../controls/number.tsx";
import { parseMatrix } from "../../data/matrix-text.ts";
import { editorWords } from "../../locales/editor.ts";
import type { Label } from "../../locales/words.ts";
import { asRefusal } from "../runner.ts";
import type { LabProps } from "../types.ts";

/** A matrix of more entries than this is edited as text: so many inputs would hold up the page. */
const MOST_CELLS = 400;

interface MatrixProps extends LabProps {
  label: string;
  matrix: Matrix;
  /** An entry's mirror image changes with it. */
  symmetric: boolean;
  asText: boolean;
  onChange: (matrix: Matrix, gesture?: string) => void;
}

interface PartProps extends MatrixProps {
  /** Takes a whole matrix in any notation. Gives it back if it could be read. */
  read: (text: string) => Matrix | undefined;
  complain: (problem?: Label) => void;
}

function Text({ lab, label, matrix, read, complain }: PartProps): JSX.Element {
  const [draft, setDraft] = useState<{ text: string; of: Matrix }>();
  const text = draft?.of === matrix ? draft.text : `[${matrix.map((row) => row.join(" ")).join(";\n ")}]`;
  return (
    <textarea
      aria-label={lab.t(editorWords.asText, { symbol: label })}
      rows={Math.min(10, matrix.length + 1)}
      wrap="off"
      spellcheck={false}
      value={text}
      onInput={({ currentTarget: { value } }) => {
        complain();
        setDraft({ text: value, of: matrix });
      }}
      // Half-typed text may be a matrix of another size, which would cut the other fields down.
      onChange={({ currentTarget: { value } }) => read(value) && setDraft(undefined)}
    />
  );
}

/** The up and down keys move between rows, as in a spreadsheet. */
function moveFocus(event: KeyboardEvent, columns: number): void {
  const step = { ArrowUp: -columns, ArrowDown: columns, Enter: columns }[event.key];
  const cells = [...(event.currentTarget as HTMLElement).querySelectorAll("input")];
  const next = step && cells[cells.indexOf(event.target as HTMLInputElement) + step];
  if (!next) return;
  event.preventDefault();
  next.select();
  next.focus();
}

function Grid({ lab, label, matrix, symmetric, onChange, read, complain }: PartProps): JSX.Element {
  const columns = matrix[0]?.length ?? 1;

  function set(i: number, j: number, value: number): void {
    const isChanged = (row: number, column: number): boolean =>
      (row === i && column === j) || (symmetric && row === j && column === i);
    onChange(
      matrix.map((entries, row) => entries.map((entry, column) => (isChanged(row, column) ? value : entry))),
      `${i}.${j}`,
    );
  }

  function paste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (parseNumber(text) !== undefined) return;
    event.preventDefault();
    read(text);
  }

  return (
    <fieldset
      class="matrix"
      aria-label={label}
      style={{ "--columns": columns }}
      onKeyDown={(event) => moveFocus(event, columns)}
    >
      {matrix.flatMap((entries, i) =>
        entries.map((value, j) => (
          <NumberInput
            key={`${i}.${j}`}
            label={lab.t(editorWords.entry, { symbol: label, row: i + 1, column: j + 1 })}
            value={value}
            onChange={(next) => set(i, j, next)}
            onValidity={(invalid) => complain(invalid ? editorWords.notANumber : undefined)}
            onPaste={paste}
          />
        )),
      )}
    </fieldset>
  );
}

export function MatrixEditor(props: MatrixProps): JSX.Element {
  const { lab, matrix, asText, onChange } = props;
  const [problem, complain] = useState<Label>();

  function read(text: string): Matrix | undefined {
    try {
      const parsed = parseMatrix(text);
      complain(undefined);
      onChange(parsed);
      return parsed;
    } catch (error) {
      complain(asRefusal(error).text);
      return undefined;
    }
  }

  const Part = asText || matrix.flat().length > MOST_CELLS ? Text : Grid;
  return (
    <div class="matrix-editor">
      <div class="scroll">
        <Part {...props} read={read} complain={complain} />
      </div>
      {problem && <Notice tone="bad">{lab.t(problem)}</Notice>}
    </div>
  );
}
