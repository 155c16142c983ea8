import { type ReadonlySignal, useComputed, useSignal, useSignalEffect } from "@preact/signals";
import type { Lab } from "../types.ts";

/** Plots that have stood this long for an outdated scenario fade. */
const STALE_MS = 400;

type Flag = ReadonlySignal<boolean>;

/** Whether the plots await a new run, and whether they have for long. Signals change an attribute with no render. */
export function useBehind(lab: Lab): { isBehind: Flag; isStale: Flag } {
  const isBehind = useComputed(
    () => lab.run.value?.scenario !== lab.scenario.value && !lab.refusal.value && !lab.cancelled.value,
  );
  const isStale = useSignal(false);
  // Each new run restarts the wait, so plots that follow a moving slider do not fade.
  useSignalEffect(() => {
    isStale.value = false;
    if (!lab.run.value || !isBehind.value) return;
    const timer = setTimeout(() => (isStale.value = true), STALE_MS);
    return () => clearTimeout(timer);
  });
  return { isBehind, isStale };
}
