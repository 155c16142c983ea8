import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { IconButton, Notice } from "../controls/index.ts";
import { labWords } from "../locales/lab.ts";
import { Lesson, PanelSwitches, Panels } from "./panels.tsx";
import { useShortcuts } from "./shortcuts.ts";
import { Sliders } from "./sliders.tsx";
import { Stage } from "./stage/index.tsx";
import { Toolbar } from "./toolbar.tsx";
import type { LabProps } from "./types.ts";

function Message({ lab }: LabProps): JSX.Element | null {
  const message = lab.message.value;
  if (message === undefined) return null;
  return (
    <div class="message">
      <Notice tone="warn">{lab.t(message)}</Notice>
      <IconButton
        icon="close"
        label={lab.t(labWords.dismiss)}
        onClick={() => (lab.message.value = undefined)}
      />
    </div>
  );
}

function Heading({ lab }: LabProps): JSX.Element | null {
  const title = useComputed(() => lab.scenario.value.title).value;
  const question = useComputed(() => lab.scenario.value.question).value;
  if (lab.hidden.value.has("title") || !(title || question)) return null;
  return (
    <div class="heading">
      {title && <h2>{lab.t(title)}</h2>}
      {question && <p>{lab.t(question)}</p>}
    </div>
  );
}

export function App({ lab, standalone }: LabProps & { standalone: boolean }): JSX.Element {
  const { handlers, dropping } = useShortcuts(lab, standalone);
  const Body = standalone ? "main" : "div";
  return (
    <div
      class={`lab ${lab.dark.value ? "dark" : "light"} ${standalone ? "standalone" : "embedded"}`}
      lang={lab.language.value === "zh" ? "zh-Hans" : "en"}
      tabIndex={-1}
      {...handlers}
    >
      <Toolbar lab={lab} standalone={standalone} />
      <Body class="body">
        <Message lab={lab} />
        <Panels lab={lab} place="above" />
        <div class="workspace">
          <div class="bench">
            <div class="stage card">
              <Heading lab={lab} />
              <Stage lab={lab} />
            </div>
            <div class="side">
              <Sliders lab={lab} />
              <Lesson lab={lab} />
              <PanelSwitches lab={lab} />
              <Panels lab={lab} place="beside" />
            </div>
          </div>
          <Panels lab={lab} place="below" />
        </div>
      </Body>
      {dropping && (
        <div class="drop-hint">
          <span>{lab.t(labWords.dropHere)}</span>
        </div>
      )}
    </div>
  );
}
