import { isEngineSupported } from "../api/support.ts";

/** Tries the newest features that the lab cannot do without. `OLDEST_BROWSERS` are the first to have them all. */
export function isBrowserSupported(): boolean {
  return (
    isEngineSupported() &&
    "adoptedStyleSheets" in document &&
    "CompressionStream" in globalThis &&
    "toSorted" in Array.prototype &&
    CSS.supports("container-type", "inline-size")
  );
}
