import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { isLoadedFor, loadFor } from "../api/modules.ts";
import { type Label, type Language, say } from "../locales/words.ts";
import type { Range } from "../plots/types.ts";
import { loadDataset, openingScenario } from "../presets/index.ts";
import { modelsOf } from "../scenario/cost.ts";
import { savedRecording } from "../scenario/run.ts";
import type { Scenario } from "../scenario/schema.ts";
import { adoptStyles } from "../styles/adopt.ts";
import { History } from "./history.ts";
import { Runner, type Work } from "./runner.ts";
import type { Lab, LabOptions, Theme } from "./types.ts";

function browserLanguage(): Language {
  const first = navigator.languages.find((tag) => /^(en|zh)\b/i.test(tag));
  return first?.toLowerCase().startsWith("zh") ? "zh" : "en";
}

/** The scenario with the values that it runs on: those given, or those kept from `before`, or its own. */
function workFor(scenario: Scenario, given?: Work["recording"], before?: Work): Work {
  const { source } = scenario;
  if (source.kind === "simulation") return { scenario };
  const old = before?.scenario.source;
  const kept = old?.kind === source.kind && old.name === source.name ? before?.recording : undefined;
  return { scenario, recording: given ?? kept ?? savedRecording(scenario) };
}

/** The state of one lab. `unmount` is called when it is disposed of. */
export function createLab(root: ShadowRoot, options: LabOptions, unmount: () => void): Lab {
  const history = new History(workFor(options.scenario ?? openingScenario, options.recording));
  const { present } = history;
  const runner = new Runner();
  const listeners = new AbortController();

  const darkQuery = matchMedia("(prefers-color-scheme: dark)");
  const prefersDark = signal(darkQuery.matches);
  darkQuery.addEventListener("change", () => (prefersDark.value = darkQuery.matches), listeners);
  root.addEventListener("pointerdown", () => history.endGesture(), {
    capture: true,
    signal: listeners.signal,
  });

  const theme = signal<Theme>(options.theme ?? "auto");
  const openPanels = computed(() => present.value.scenario.view?.open);

  const hiddenByHost = signal<ReadonlySet<string>>(new Set(options.hidden));
  const lessonHides = computed(() => present.value.scenario.lesson?.hide);
  // A panel that the host page opens by name stays in sight.
  const hiddenByLesson = computed(() =>
    lessonHides.value?.filter((part) => !openPanels.value?.includes(part)),
  );
  // A lesson that is itself hidden could not be left, so it has no say.
  const showsLessons = (): boolean => !hiddenByHost.value.has("lessons");

  const lab: Lab = {
    root,
    standalone: options.standalone ?? false,
    scenario: computed(() => present.value.scenario),
    view: computed(() => present.value.scenario.view),
    recording: computed(() => present.value.recording),
    run: runner.run,
    refusal: runner.refusal,
    progress: runner.progress,
    cancelled: runner.cancelled,
    playhead: signal<number | undefined>(undefined),
    zoom: signal<Range | undefined>(undefined),
    cursor: signal<number | undefined>(undefined),
    language: signal(options.language ?? browserLanguage()),
    theme,
    dark: computed(() => (theme.value === "auto" ? prefersDark.value : theme.value === "dark")),
    hiddenByHost,
    hidden: computed(
      () => new Set([...hiddenByHost.value, ...((showsLessons() && hiddenByLesson.value) || [])]),
    ),
    stillScene: computed(() => {
      const { lesson, source, edits } = runner.run.value?.scenario ?? {};
      if (!lesson || !showsLessons()) return undefined;
      // `opened` is only peeked at: the scene changes when the new run arrives, not when it is asked for.
      const seed = source?.kind === "simulation" && source.seed;
      return JSON.stringify([lab.opened.peek(), lesson.id, lesson.step, seed, edits]);
    }),
    incoming: signal<File | string | undefined>(undefined),
    message: signal<Label | undefined>(undefined),
    opened: signal(0),
    canUndo: history.canUndo,
    canRedo: history.canRedo,
    edit: (scenario, gesture) =>
      batch(() => history.push(workFor(scenario, undefined, present.peek()), gesture)),
    open: (scenario, recording) =>
      batch(() => {
        runner.reset();
        lab.opened.value += 1;
        lab.zoom.value = lab.playhead.value = lab.cursor.value = lab.message.value = undefined;
        history.push(workFor(scenario, recording));
      }),
    undo: () => batch(() => history.undo()),
    redo: () => batch(() => history.redo()),
    cancel: () => runner.cancel(),
    resume: () => runner.resume(),
    setView(change) {
      const work = present.peek();
      present.value = { ...work, scenario: { ...work.scenario, view: { ...work.scenario.view, ...change } } };
    },
    isOpen: (panel) => openPanels.value?.includes(panel) ?? false,
    setOpen(panel, open) {
      const names = openPanels.peek() ?? [];
      if (names.includes(panel) === open) return;
      lab.setView({ open: open ? [...names, panel] : names.filter((name) => name !== panel) });
    },
    addStyles: (css) => adoptStyles(root, css),
    notify(message) {
      lab.message.value = message;
    },
    t: (label, values) => say(label, lab.language.value, values),
    dispose() {
      stop();
      listeners.abort();
      unmount();
      runner.reset();
      runner.run.value = undefined;
      history.clear();
    },
  };

  /** The missing file that was last asked for. */
  let asked: Scenario["source"] | undefined;

  /** Runs the work, once what it needs has been fetched. */
  function follow(work: Work): void {
    const { source } = work.scenario;
    if (source.kind === "file" && !work.recording) {
      // Another scenario's plot would pass for this file's.
      runner.run.value = undefined;
      if (asked !== source) lab.setOpen("data", true);
      asked = source;
    }
    const needsDataset = source.kind === "dataset" && !work.recording;
    const models = modelsOf(work.scenario);
    if (isLoadedFor(models) && !needsDataset) {
      runner.request(work);
      return;
    }
    Promise.all([needsDataset ? loadDataset(source.name) : work.recording, loadFor(models)]).then(
      ([recording]) => {
        if (present.peek() === work) present.value = { ...work, recording };
      },
      (error: unknown) => present.peek() === work && runner.fail(error),
    );
  }

  const stop = effect(() => {
    const work = present.value;
    untracked(() => follow(work));
  });
  return lab;
}
