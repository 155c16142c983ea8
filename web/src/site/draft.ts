// What a reload needs beyond the address: the very last edit, and a user's data, which no address holds.

import type { Recording } from "../lab/types.ts";
import type { Work } from "../scenario/file.ts";
import type { Scenario } from "../scenario/schema.ts";

const recordings = (): Promise<typeof import("./recordings.ts")> => import("./recordings.ts");

/** The frames of one tab share their storage, so each draft goes by its address. */
const draftKey = (): string => `filterlab:${location.href}`;

/** Where this tab's recording is stored. */
let recordingKey: string | undefined;

export function keepDraft(scenario: Scenario): void {
  try {
    sessionStorage.setItem(draftKey(), JSON.stringify({ scenario, recordingKey }));
  } catch {
    // Storage is full or forbidden, and the address still holds the scenario.
  }
}

export async function keepRecording(recording: Recording): Promise<void> {
  recordingKey ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
  await (await recordings()).storeRecording(recordingKey, recording);
}

/** The work as it was when this tab last left this address. */
export async function restoreDraft(): Promise<Work | undefined> {
  try {
    const text = sessionStorage.getItem(draftKey());
    sessionStorage.removeItem(draftKey());
    const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (text === null || navigation?.type === "navigate") return undefined;
    const draft = JSON.parse(text);
    const scenario = (await import("../scenario/file.ts")).checkScenario(draft.scenario);
    recordingKey = draft.recordingKey;
    if (scenario.source.kind !== "file" || !recordingKey) return { scenario };
    return { scenario, recording: await (await recordings()).loadRecording(recordingKey) };
  } catch {
    return undefined;
  }
}

export async function forgetOldRecordings(): Promise<void> {
  try {
    const hasAny = (await indexedDB.databases()).some(({ name }) => name === "filterlab");
    if (hasAny) await (await recordings()).deleteOldRecordings();
  } catch {
    // Where storage is forbidden, nothing was stored.
  }
}
