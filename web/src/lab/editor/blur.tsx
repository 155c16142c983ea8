import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FileButton } from "../../controls/file-button.tsx";
import { parseNumber } from "../../controls/format.ts";
import { formatNumber } from "../../controls/index.ts";
import { refusal } from "../../data/refusal.ts";
import { canFit } from "../../kinds/index.ts";
import { changeWords as words } from "../../locales/parts.ts";
import { readInWorker } from "../../panels/data/read.ts";
import { TaskStatus } from "../../panels/diagnostics/shared.tsx";
import { useTask } from "../../panels/diagnostics/task.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import type { CallOptions } from "../../worker/pool.ts";
import { type Edited, editModel } from "./edited.ts";
import { FitButton, useFitting } from "./fitting.tsx";

/** No row of numbers is longer, in bytes. */
const LONGEST_ROW = 1_000_000;

/** One row of numbers, in brackets or not, or else the last column of numbers of any file that the lab reads. */
async function readBlur(file: File, options: CallOptions): Promise<number[]> {
  const text = file.size <= LONGEST_ROW ? (await file.text()).trim() : "";
  const isRow = /^\[.*\]$/s.test(text) || !text.includes("\n");
  // In "0,5 0,3" the commas are decimal marks, and in "[0,5, 0,3]" nobody can tell.
  if (isRow && /\d,\d/.test(text) && /\d,?[\s;]+[-+.\d]/.test(text))
    throw refusal("channel.B", "cell", words.blurCommas);
  const row = text
    .replace(/[[\]]/g, " ")
    .trim()
    .split(/[\s,;]+/)
    .map(parseNumber);
  const taps =
    isRow && !row.includes(undefined)
      ? (row as number[])
      : [
          ...((await readInWorker(file, {}, options)).columns.findLast(({ kind }) => kind === "number")
            ?.values ?? []),
        ];
  if (!taps.every(Number.isFinite) || !taps.some(Boolean)) throw refusal("channel.B", "range", words.noBlur);
  return taps;
}

/** Takes the blur of a channel with one signal and one sensor, and fits the noises around it. */
export default function BlurEditor({ edited }: { edited: Edited }): JSX.Element {
  const { lab, model, path } = edited;
  const [text, setText] = useState("");
  const task = useTask<void>();
  const fitting = useFitting(lab);
  const load = (file: File): void =>
    task.start(async (options) => {
      const blur = (await readBlur(file, options)).map((tap) => [[tap]]);
      editModel(edited, (now) => setAt(now, "channel.B", blur));
    });
  const taps = [getAt(model, "channel.B")].flat(3).map(Number);
  const sum = formatNumber(taps.reduce((total, tap) => total + tap, 0));
  return (
    <div class="stack blur">
      <h3>{lab.t(words.blur)}</h3>
      <p class="muted small">{lab.t(words.blurAbout)}</p>
      <textarea
        aria-label={lab.t(words.blur)}
        rows={2}
        spellcheck={false}
        placeholder="0.5 0.3 0.2"
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <div class="row">
        <button type="button" disabled={text.trim() === ""} onClick={() => load(new File([text], "blur"))}>
          {lab.t(words.useBlur)}
        </button>
        <FileButton label={lab.t(words.loadBlur)} onFile={load} />
      </div>
      <TaskStatus lab={lab} task={task} />
      <p class="muted small">{lab.t(words.blurSize, { count: taps.length, sum })}</p>
      {path === "model" && canFit(model) && <FitButton lab={lab} label={words.fitRest} fitting={fitting} />}
    </div>
  );
}
