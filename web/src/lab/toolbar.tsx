import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Icon, IconButton } from "../controls/index.ts";
import { labWords } from "../locales/lab.ts";
import { loadPreset, PRESETS } from "../presets/index.ts";
import { PanelButton } from "./panels.tsx";
import type { LabProps } from "./types.ts";

const NEW = "new";
const GROUPS = [...new Set(PRESETS.map(({ group }) => group))];

function Logo(): JSX.Element {
  return (
    <svg class="logo" viewBox="0 0 28 28" aria-hidden="true">
      <rect width="28" height="28" rx="7" />
      <path d="M4.5 19.5c6 0 6-11 19-11" />
      <circle cx="7.5" cy="12.5" r="1.6" />
      <circle cx="16" cy="18.5" r="1.6" />
      <circle cx="22" cy="14" r="1.6" />
    </svg>
  );
}

function Picker({ lab }: LabProps): JSX.Element {
  const wanted = useRef("");
  const current = useComputed(() => {
    const { preset, source } = lab.scenario.value;
    return (source.kind !== "file" && PRESETS.find(({ id }) => id === preset)?.id) || "";
  }).value;

  const taught = useComputed(() => lab.scenario.value.lesson && lab.scenario.value.title).value;

  async function choose(id: string): Promise<void> {
    wanted.current = id;
    const scenario =
      id === NEW ? (await import("../authoring/blank.ts")).blankScenario() : await loadPreset(id);
    if (wanted.current !== id) return;
    // The tools that were in use stay open, to be tried on the new scenario.
    const { lesson, view } = lab.scenario.peek();
    const kept = view?.open?.filter((name) => !lesson || name === "author") ?? [];
    const open = [...new Set([...kept, ...(scenario.view?.open ?? [])])].filter((name) => name !== "data");
    lab.open(open.length > 0 ? { ...scenario, view: { ...scenario.view, open } } : scenario);
  }

  return (
    <select
      class="picker"
      aria-label={lab.t(labWords.scenario)}
      value={current}
      onChange={({ currentTarget }) => {
        choose(currentTarget.value).catch(() => lab.notify(labWords.loadFailed));
        // That entry is a command, which must be there to choose again.
        if (currentTarget.value === NEW) currentTarget.value = current;
      }}
    >
      {current === "" && <option value="">{lab.t(taught ?? labWords.ownScenario)}</option>}
      {!lab.hiddenByHost.value.has("model") && <option value={NEW}>{lab.t(labWords.newScenario)}</option>}
      {GROUPS.map((group) => (
        <optgroup key={group.en} label={lab.t(group)}>
          {PRESETS.filter((preset) => preset.group === group).map(({ id, title }) => (
            <option key={id} value={id}>
              {lab.t(title)}
            </option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}

function Settings({ lab }: LabProps): JSX.Element {
  const hidden = lab.hidden.value;
  const dark = lab.dark.value;
  const other = lab.language.value === "en" ? "zh" : "en";
  return (
    <div class="settings">
      {!hidden.has("history") && (
        <>
          <IconButton
            icon="undo"
            label={lab.t(labWords.undo)}
            disabled={!lab.canUndo.value}
            onClick={lab.undo}
          />
          <IconButton
            icon="redo"
            label={lab.t(labWords.redo)}
            disabled={!lab.canRedo.value}
            onClick={lab.redo}
          />
        </>
      )}
      {!hidden.has("language") && (
        <button type="button" class="quiet" lang={other} onClick={() => (lab.language.value = other)}>
          {labWords.languageName[other]}
        </button>
      )}
      {!hidden.has("theme") && (
        <IconButton
          icon={dark ? "sun" : "moon"}
          label={lab.t(dark ? labWords.lightTheme : labWords.darkTheme)}
          onClick={() => (lab.theme.value = dark ? "light" : "dark")}
        />
      )}
    </div>
  );
}

export function Toolbar({ lab, standalone }: LabProps & { standalone: boolean }): JSX.Element | null {
  const hidden = lab.hidden.value;
  if (hidden.has("toolbar")) return standalone ? <h1 class="visually-hidden">filterlab</h1> : null;
  const [Bar, Name] = standalone ? (["header", "h1"] as const) : (["div", "span"] as const);
  return (
    <Bar class="toolbar">
      <Name class="brand">
        <Logo />
        filterlab
      </Name>
      {!hidden.has("picker") && <Picker lab={lab} />}
      <div class="doors">
        <PanelButton lab={lab} panel="lessons">
          <Icon name="book" />
        </PanelButton>
        <PanelButton lab={lab} panel="data">
          <Icon name="upload" />
        </PanelButton>
        <PanelButton lab={lab} panel="share">
          <Icon name="share" />
        </PanelButton>
      </div>
      <Settings lab={lab} />
    </Bar>
  );
}
