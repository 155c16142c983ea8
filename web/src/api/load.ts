import { FilterlabError } from "./error.ts";

/** Where to find the wasm module, or the module itself. */
export type EngineSource = WebAssembly.Module | BufferSource | Response | URL | string;

/** Later calls wait for the first, unless that failed. */
export function once(load: (source?: EngineSource) => Promise<void>): typeof load {
  let loading: Promise<void> | undefined;
  return (source) => {
    loading ??= load(source).catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

/** Compiles from bytes, not from a stream, so that the server's MIME type does not matter. */
export async function compile(source: EngineSource): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source === "string" || source instanceof URL) return compile(await open(source));
  if (!("ok" in source)) return WebAssembly.compile(source);
  if (source.ok) return WebAssembly.compile(await source.arrayBuffer());
  const { url, status } = source;
  throw new FilterlabError("init", "load", {
    en: `The wasm module could not be loaded: ${url} answered ${status}.`,
    zh: `无法加载 wasm 模块：${url} 返回 ${status}。`,
  });
}

async function open(address: URL | string): Promise<Response | BufferSource> {
  const isNode = globalThis.process?.versions?.node !== undefined;
  if (!isNode || /^(https?|data|blob):/.test(String(address))) return fetch(address);
  // A name in a variable keeps bundlers from looking for Node's modules.
  const name = "node:fs/promises";
  const files: typeof import("node:fs/promises") = await import(
    /* @vite-ignore */ /* webpackIgnore: true */ name
  );
  return files.readFile(String(address).startsWith("file:") ? new URL(address) : address);
}
