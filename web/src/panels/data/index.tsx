import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Notice, Segments } from "../../controls/index.ts";
import type { Note } from "../../data/types.ts";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";
import type { Words } from "../../locales/words.ts";
import { TaskStatus } from "../diagnostics/shared.tsx";
import { useTask } from "../diagnostics/task.ts";
import { ColumnChoice } from "./column-choice.tsx";
import css from "./data.css?inline";
import { Findings } from "./finding.tsx";
import { Intake } from "./intake.tsx";
import { OPTION_NAMES, OptionControl, optionsFor, type ReadingProps } from "./option-control.tsx";
import { Preview } from "./preview.tsx";
import { type Choices, type Loaded, type ModelChoice, sessionOf } from "./session.ts";

const MODEL_CHOICES = ["found", "level", "trend", "present"] as const;
/** These notes call for no decision. */
const MILD_NOTES = [
  "preamble",
  "units",
  "no-header",
  "comments",
  "encoding",
  "labelled",
  "segments",
  "other-points",
  "sheet",
  "time-filled",
  "fitted-on-part",
  "follows-time",
];

function isMild({ code }: Note): boolean {
  return MILD_NOTES.includes(code);
}

interface MessageProps extends ReadingProps {
  tone: "warn" | "bad";
  text: Words;
  option?: string;
}

/** A note or a refusal, beside the control that settles it. */
function Message({ tone, text, option, ...props }: MessageProps): JSX.Element {
  const name = OPTION_NAMES.find((known) => known === option);
  return (
    <Notice tone={tone}>
      <div class="data-message">
        <p>{props.lab.t(text)}</p>
        {name && <OptionControl name={name} {...props} />}
      </div>
    </Notice>
  );
}

interface DetailsProps extends LabProps {
  loaded: Loaded;
  model: ModelChoice;
  onChange: (change: Partial<Choices>) => void;
}

function Details({ lab, loaded, model, onChange }: DetailsProps): JSX.Element {
  const { table, columns, notes, fault } = loaded;
  const reading: ReadingProps = {
    lab,
    reading: loaded.reading,
    table,
    onChange: (next) => onChange({ reading: next }),
  };
  return (
    <>
      {fault && <Message tone="bad" text={fault.text} option={fault.path} {...reading} />}
      {notes
        .filter((note) => !isMild(note))
        .map(({ text, option }) => (
          <Message key={text.en} tone="warn" text={text} option={option} {...reading} />
        ))}
      {loaded.found && (
        <Findings lab={lab} found={loaded.found} onChoose={(own) => sessionOf(lab).choose(own)} />
      )}
      <div class="columns">
        <div class="stack">
          {(table?.sheets?.length ?? 0) > 1 && (
            <div class="row data-fields">
              <OptionControl name="sheet" {...reading} />
            </div>
          )}
          {table && columns && (
            <ColumnChoice
              lab={lab}
              table={table}
              columns={columns}
              flexible={model !== "present"}
              takesInputs={model === "found"}
              onChange={(next) => onChange({ columns: next })}
            />
          )}
          {table && (
            <div class="data-model">
              <Segments
                label={lab.t(words.model)}
                value={model}
                options={MODEL_CHOICES.map((value) => ({ value, label: lab.t(words[value]) }))}
                onChange={(next) => onChange({ model: next })}
              />
              <p class="muted small">{lab.t(words[`${model}About`])}</p>
            </div>
          )}
          <details>
            <summary>{lab.t(words.options)}</summary>
            <div class="row data-fields">
              {optionsFor(table).map((name) => (
                <OptionControl key={name} name={name} {...reading} />
              ))}
            </div>
          </details>
        </div>
        <div class="data-read">
          {table && <Preview lab={lab} table={table} columns={columns} />}
          {notes.filter(isMild).map(({ text }) => (
            <p key={text.en} class="muted small">
              {lab.t(text)}
            </p>
          ))}
        </div>
      </div>
    </>
  );
}

function Summary({ lab, loaded: { file, table } }: LabProps & { loaded: Loaded }): JSX.Element {
  const sizes = table && {
    rows: table.lines.length.toLocaleString(lab.language.value),
    columns: table.columns.length,
    format: table.format === "text" ? table.encoding : table.format.toUpperCase(),
  };
  return (
    <p>
      <strong>{file.name}</strong> {sizes && <span class="muted">· {lab.t(words.summary, sizes)}</span>}
    </p>
  );
}

export default function DataPanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(css);
  const session = sessionOf(lab);
  const task = useTask<void>();

  function load(data: File | string): void {
    const file = typeof data === "string" ? new File([data], lab.t(words.pastedName)) : data;
    task.start((options) => session.load(file, options));
  }

  const incoming = lab.incoming.value;
  useEffect(() => {
    // A dropped scenario is the share panel's.
    if (incoming === undefined || (typeof incoming !== "string" && /\.json$/i.test(incoming.name))) return;
    lab.incoming.value = undefined;
    load(incoming);
  }, [incoming]);

  const loaded = session.loaded.value;
  const { awaited } = session;
  const isCurrent = loaded && (!loaded.opened || loaded.opened.recording === lab.recording.value);
  return (
    <div class="stack" aria-busy={task.busy}>
      {awaited && <Notice tone="warn">{lab.t(words.fileAgain, { name: awaited.name })}</Notice>}
      <Intake lab={lab} onData={load}>
        {isCurrent && <Summary lab={lab} loaded={loaded} />}
      </Intake>
      {loaded && !isCurrent && (
        <div class="row">
          <button type="button" onClick={() => load(loaded.file)}>
            {lab.t(words.useAgain, { name: loaded.file.name })}
          </button>
        </div>
      )}
      <TaskStatus lab={lab} task={task} />
      {isCurrent && (
        <Details
          lab={lab}
          loaded={loaded}
          model={session.modelChoice}
          onChange={(change) => task.start((options) => session.change(change, options))}
        />
      )}
    </div>
  );
}
