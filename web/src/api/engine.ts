import { FilterlabError } from "./error.ts";
import { type Glue, Instance, type Engine as InstanceEngine } from "./instance.ts";

/** @internal */
export type Engine = InstanceEngine;

/** @internal */
export interface Loaded {
  glue: Glue;
  module: WebAssembly.Module;
  instance: Instance;
}

/** How wasm-bindgen begins to say so. */
const STREAM_IN_USE = "recursive use of an object";

/** @internal Kinds that a wasm module has all of, or none. */
export type KindGroup = "basic" | "structural" | "polynomial" | "learning" | "equations" | "other";

/** @internal */
export type ModuleName = "starter" | "linear" | "learning" | "equations" | "complete";

/** @internal What `kinds.rs` builds into each wasm module. A module can only take over from an earlier one. */
export const MODULES: Record<ModuleName, readonly KindGroup[]> = {
  starter: ["basic"],
  linear: ["basic", "structural", "polynomial"],
  learning: ["basic", "polynomial", "learning"],
  equations: ["basic", "equations"],
  complete: ["basic", "structural", "polynomial", "learning", "equations", "other"],
};

/** @internal What the page's labs have asked for so far. One module serves them all. */
export const groupsInUse = new Set<KindGroup>();

let loaded: (Loaded & { name: ModuleName }) | undefined;

/** @internal */
export function hasGroups(name: ModuleName, groups: Iterable<KindGroup>): boolean {
  return [...groups].every((group) => MODULES[name].includes(group));
}

/** @internal Makes a loaded module serve all calls, unless that would lose something. */
export function useEngine(next: Loaded, name: ModuleName): void {
  const order = Object.keys(MODULES);
  if (loaded && (order.indexOf(name) < order.indexOf(loaded.name) || !hasGroups(name, groupsInUse))) return;
  loaded = { ...next, name };
}

/** @internal Whether the module that serves the calls has a function of this name. */
export function engineHas(name: string): boolean {
  return loaded !== undefined && name in loaded.instance.engine;
}

/** @internal The module that serves the calls, compiled, so that a worker need not fetch it. */
export function loadedModule(): { name: ModuleName; module: WebAssembly.Module } | undefined {
  return loaded && { name: loaded.name, module: loaded.module };
}

function current(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  throw new FilterlabError("init", "not-ready", {
    en: "filterlab is not loaded yet: call `await init()` first.",
    zh: "filterlab 尚未加载：请先调用 `await init()`。",
  });
}

/** @internal The memory that the next call will work in. */
export function engineMemory(): WebAssembly.Memory {
  return soundInstance().memory;
}

function soundInstance(): Instance {
  const state = current();
  if (!state.instance.isWorn) return state.instance;
  try {
    state.instance = Instance.startNow(state.glue, state.module);
  } catch {
    // There is no room for another instance yet. The worn one has lost some memory, but still works.
  }
  return state.instance;
}

/** @internal Calls into wasm, and turns what it throws into a `FilterlabError`. */
export function callEngine<Result>(call: (engine: Engine, instance: Instance) => Result): Result {
  const instance = soundInstance();
  try {
    return call(instance.engine, instance);
  } catch (thrown) {
    throw toError(thrown);
  }
}

/** @internal What wasm has thrown, as a `FilterlabError`, unless it is the caller's own. */
export function toError(thrown: unknown): unknown {
  if (isRefusal(thrown)) return new FilterlabError(thrown.path, thrown.code, thrown.text, thrown.place);
  if (thrown instanceof Error && thrown.message.startsWith(STREAM_IN_USE)) {
    return new FilterlabError("estimator", "internal", {
      en: "This estimator is in the middle of another call, or one was cut short.",
      zh: "此估计器正在执行另一次调用，或此前的调用被中断。",
    });
  }
  if (!(thrown instanceof WebAssembly.RuntimeError)) return thrown;
  return new FilterlabError("model", "internal", {
    en: `The computation stopped (${thrown.message}). Either memory ran out, or this is a bug in filterlab.`,
    zh: `计算中止（${thrown.message}）。可能是内存不足，也可能是 filterlab 的缺陷。`,
  });
}

function isRefusal(thrown: unknown): thrown is Pick<FilterlabError, "path" | "code" | "text" | "place"> {
  return (
    typeof thrown === "object" &&
    thrown !== null &&
    !(thrown instanceof Error) &&
    "path" in thrown &&
    "text" in thrown
  );
}
