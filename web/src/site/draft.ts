// What a reload needs beyond the address: the very last edit, and a user's data, which no address holds.

import type { Recording } from "../data/recording.ts";
import type { Work } from "../scenario/file.ts";
import type { Scenario } from "../scenario/schema.ts";

interface Draft {
  scenario: Scenario;
  recordingKey?: string;
  /** The addresses that it is kept under. The frames of one tab share their storage, and differ in these. */
  addresses: string[];
}

const recordings = (): Promise<typeof import("./recordings.ts")> => import("./recordings.ts");
const keyOf = (address: string): string => `filterlab:${address}`;

/** Where this tab's recording is stored. */
let recordingKey: string | undefined;

export function keepDraft(scenario: Scenario, addresses: string[]): void {
  try {
    const text = JSON.stringify({ scenario, recordingKey, addresses } satisfies Draft);
    for (const address of addresses) sessionStorage.setItem(keyOf(address), text);
  } catch {
    // Storage is full or forbidden, and the address still holds the scenario.
  }
}

/** The work as it was when this tab left this address, if the user has come back to it. */
export async function restoreDraft(): Promise<Work | undefined> {
  try {
    const draft: Draft | null = JSON.parse(sessionStorage.getItem(keyOf(location.href)) ?? "null");
    if (!draft) return undefined;
    for (const address of draft.addresses) sessionStorage.removeItem(keyOf(address));
    const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (navigation?.type === "navigate") return undefined;

    const scenario = (await import("../scenario/file.ts")).checkScenario(draft.scenario);
    recordingKey = draft.recordingKey;
    if (scenario.source.kind !== "file" || !recordingKey) return { scenario };
    return { scenario, recording: await (await recordings()).loadRecording(recordingKey) };
  } catch {
    return undefined;
  }
}

export async function keepRecording(recording: Recording): Promise<void> {
  recordingKey ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
  await (await recordings()).storeRecording(recordingKey, recording);
}

export async function forgetOldRecordings(): Promise<void> {
  try {
    const hasAny = (await indexedDB.databases()).some(({ name }) => name === "filterlab");
    if (hasAny) await (await recordings()).deleteOldRecordings();
  } catch {
    // Where storage is forbidden, nothing was stored.
  }
}
