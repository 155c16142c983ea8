import * as bindings from "../../wasm/filterlab.js";
import type { Words } from "../locales/words.ts";
import { FilterlabError } from "./error.ts";

export type Engine = typeof bindings;

/** Where to find the wasm module, or the module itself. */
export type EngineSource = WebAssembly.Module | BufferSource | Response | URL | string;

let loading: Promise<void> | undefined;
let compiled: WebAssembly.Module | undefined;

/** Loads the wasm module, by default from beside this script. Later calls wait for the first. */
export function init(source?: EngineSource): Promise<void> {
  loading ??= load(source).catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

async function load(source: EngineSource | undefined): Promise<void> {
  const module = await compile(source ?? new URL("../../wasm/filterlab_bg.wasm", import.meta.url));
  await bindings.default({ module_or_path: module });
  compiled = module;
}

/** Compiles from bytes, not from a stream, so that the server's MIME type does not matter. */
async function compile(source: EngineSource): Promise<WebAssembly.Module> {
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

/** The compiled module, which a worker can pass to its own `init`. */
export function compiledModule(): WebAssembly.Module {
  if (compiled) return compiled;
  throw new FilterlabError("init", "not-ready", {
    en: "filterlab is not loaded yet: call `await init()` first.",
    zh: "filterlab 尚未加载：请先调用 `await init()`。",
  });
}

/** Calls into wasm, and turns what it throws into a `FilterlabError`. */
export function callEngine<Result>(call: (engine: Engine) => Result): Result {
  compiledModule();
  try {
    return call(bindings);
  } catch (thrown) {
    if (isRefusal(thrown)) throw new FilterlabError(thrown.path, thrown.code, thrown.text);
    if (!(thrown instanceof WebAssembly.RuntimeError)) throw thrown;
    throw new FilterlabError("model", "internal", {
      en: `The computation stopped (${thrown.message}). Either memory ran out, or this is a bug in filterlab.`,
      zh: `计算中止（${thrown.message}）。可能是内存不足，也可能是 filterlab 的缺陷。`,
    });
  }
}

function isRefusal(thrown: unknown): thrown is { path: string; code: string; text: Words } {
  return (
    typeof thrown === "object" &&
    thrown !== null &&
    !(thrown instanceof Error) &&
    "path" in thrown &&
    "text" in thrown
  );
}
