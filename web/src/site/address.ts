import { effect } from "@preact/signals";
import { workFromJson } from "../element/content.ts";
import { asRefusal } from "../lab/runner.ts";
import type { Lab } from "../lab/types.ts";
import { linkWords } from "../locales/link.ts";
import type { Work } from "../scenario/file.ts";
import { isScenarioFragment, LONGEST_FRAGMENT, packScenario, unpackFragment } from "../scenario/link.ts";
import type { Scenario } from "../scenario/schema.ts";
import { forgetOldRecordings, keepDraft, keepRecording, restoreDraft } from "./draft.ts";

/** Browsers ration changes of the address, so it waits for a pause in a drag. */
const PAUSE_MS = 150;

let isEdited = false;
/** The address may change while a reload is under way, which then arrives at the one before. */
let formerAddress = location.href;

/** The work from before a reload, or else that of the link. */
export async function restoreWork(): Promise<Work | undefined> {
  const draft = await restoreDraft();
  isEdited = draft !== undefined;
  if (draft || !isScenarioFragment(location.hash)) return draft;
  return workFromJson(await unpackFragment(location.hash));
}

/** Keeps the address, and the document's language and colours, in step with the lab. */
export function attachAddress(lab: Lab): void {
  const first = lab.scenario.peek();
  let timer: ReturnType<typeof setTimeout> | undefined;

  effect(() => {
    if (lab.scenario.value === first && !isEdited) return;
    isEdited = true;
    clearTimeout(timer);
    timer = setTimeout(() => writeScenario(lab), PAUSE_MS);
  });
  effect(() => {
    const recording = lab.recording.value;
    if (!recording || lab.scenario.peek().source.kind !== "file") return;
    keepRecording(recording).catch(() => lab.notify(linkWords.recordingNotKept));
  });
  effect(() => {
    document.documentElement.lang = lab.language.value === "zh" ? "zh-CN" : "en";
    document.documentElement.style.colorScheme = lab.dark.value ? "dark" : "light";
  });
  void forgetOldRecordings();
  rememberInQuery("lang", lab.language);
  rememberInQuery("theme", lab.theme);

  addEventListener("pagehide", () => {
    const scenario = lab.scenario.peek();
    if (isEdited || scenario.source.kind === "file") keepDraft(scenario, [formerAddress, location.href]);
  });
  addEventListener("hashchange", () => {
    clearTimeout(timer);
    void followLink(lab);
  });
}

async function followLink(lab: Lab): Promise<void> {
  const fragment = location.hash;
  try {
    if (isScenarioFragment(fragment)) {
      const { scenario, recording } = await workFromJson(await unpackFragment(fragment));
      if (location.hash === fragment) lab.open(scenario, recording);
      return;
    }
  } catch (error) {
    lab.notify(asRefusal(error).text);
  }
  await writeScenario(lab);
}

/** A link to an edited model carries no lesson. A reload still finds the lesson in the draft. */
async function asLinked(scenario: Scenario): Promise<Scenario> {
  const trim = scenario.lesson && (await import("../share/trim.ts").catch(() => undefined));
  return trim && !(await trim.isAsTaught(scenario)) ? trim.withoutLesson(scenario) : scenario;
}

async function writeScenario(lab: Lab): Promise<void> {
  const scenario = lab.scenario.peek();
  const fragment = await packScenario(await asLinked(scenario));
  if (scenario !== lab.scenario.peek()) return;
  changeAddress((url) => {
    url.hash = fragment.length < LONGEST_FRAGMENT ? fragment : "";
    // The fragment now says all that these did.
    for (const name of ["lesson", "step", "scenario", "show"]) url.searchParams.delete(name);
  });
}

function rememberInQuery(name: string, choice: { readonly value: string }): void {
  let last = choice.value;
  effect(() => {
    if (choice.value === last) return;
    last = choice.value;
    changeAddress((url) => url.searchParams.set(name, last));
  });
}

function changeAddress(change: (url: URL) => void): void {
  const url = new URL(location.href);
  change(url);
  formerAddress = location.href;
  try {
    history.replaceState(null, "", url);
  } catch {
    // A sandboxed frame has no address of its own to change. The lab works without one.
  }
}
