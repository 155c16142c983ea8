// The package's entry for bundlers, published as it stands. Some bundlers move the script and leave the wasm
// file behind. All of them follow an import, so there is a copy of that file in a script, to fall back on.

import { init as initFrom } from "./index.js";

export * from "./index.js";

async function initFromCopy() {
  const { default: base64 } = await import("./wasm-copy.js");
  const gzipped = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  await initFrom(new Response(new Blob([gzipped]).stream().pipeThrough(new DecompressionStream("gzip"))));
}

/** A bundler that takes the file along renames it. Asking for one that is not there would log an error. */
function seemsLeftBehind() {
  try {
    const { pathname } = new URL("./filterlab_bg.wasm", import.meta.url);
    return pathname.endsWith("/filterlab_bg.wasm") && !pathname.includes("/node_modules/filterlab/");
  } catch {
    // A bundle that is not a module has no address of its own.
    return true;
  }
}

/** If both routes fail, the refusal is the file's, which names its address. */
function initFromEither() {
  if (seemsLeftBehind()) return initFromCopy().catch(() => initFrom());
  return initFrom().catch((refusal) => initFromCopy().catch(() => Promise.reject(refusal)));
}

let loading;

export function init(source) {
  loading ??= (source == null ? initFromEither() : initFrom(source)).catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}
