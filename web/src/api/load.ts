import { supportWords } from "../locales/support.ts";
import type { Words } from "../locales/words.ts";
import type { Loaded } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import type { Global } from "./global-type.ts";
import { type Glue, Instance } from "./instance.ts";
import { isEngineSupported } from "./support.ts";

type CompiledModule = typeof globalThis extends { WebAssembly: { Module: { prototype: infer T } } }
  ? T
  : object;

/** Where to find the wasm module, or the module itself: a `WebAssembly.Module`, or its bytes. */
export type EngineSource =
  CompiledModule | ArrayBuffer | ArrayBufferView | Global<"Response"> | Global<"URL"> | string;

/** @internal Later calls wait for the first, unless that failed. */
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

/** @internal Fetches, compiles and starts a module. Whatever goes wrong, the error is a `load` refusal. */
export async function load(glue: Glue, locate: () => EngineSource): Promise<Loaded> {
  if (!isEngineSupported()) throw new FilterlabError("init", "load", supportWords.noEngine);
  let address = "";
  try {
    const source = locate();
    address = addressOf(source);
    const module = await compile(source);
    if (!belongsTo(glue, module)) {
      throw refusal(address, {
        en: "it is not the filterlab_bg.wasm of this version of filterlab",
        zh: "它不是此版本 filterlab 的 filterlab_bg.wasm",
      });
    }
    return { glue, module, instance: await Instance.start(glue, module) };
  } catch (cause) {
    if (cause instanceof FilterlabError) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw Object.assign(refusal(address, { en: reason, zh: reason }), { cause });
  }
}

function refusal(address: string, reason: Words): FilterlabError {
  const shown = address.length > 200 ? `${address.slice(0, 200)}…` : address;
  return new FilterlabError("init", "load", {
    en: `The wasm module could not be loaded${shown && ` from ${shown}`}: ${reason.en}.`,
    zh: `无法${shown && `从 ${shown} `}加载 wasm 模块：${reason.zh}。`,
  });
}

function isAddress(source: EngineSource): source is string | URL {
  return typeof source === "string" || source instanceof URL;
}

/** Asks for what it can do, since Node's and a polyfill's responses are of different classes. */
function isResponse(source: EngineSource): source is Response {
  return typeof source === "object" && "ok" in source;
}

function addressOf(source: EngineSource): string {
  if (isAddress(source)) return String(source);
  return isResponse(source) ? (source.url ?? "") : "";
}

/** Compiles from bytes, not from a stream, so that the server's MIME type does not matter. */
async function compile(source: EngineSource): Promise<WebAssembly.Module> {
  const address = addressOf(source);
  const opened: EngineSource = isAddress(source) ? await open(source) : source;
  if (isResponse(opened) && !opened.ok) {
    throw refusal(address, { en: `the server answered ${opened.status}`, zh: `服务器返回 ${opened.status}` });
  }
  const content: unknown = isResponse(opened) ? await opened.arrayBuffer() : opened;
  if (content instanceof WebAssembly.Module) return content;
  if (startsLikeWasm(content as BufferSource)) return WebAssembly.compile(content as BufferSource);
  throw refusal(address, {
    en: "it is not a wasm file. Some servers send a web page in place of a file that is missing",
    zh: "它不是 wasm 文件。文件缺失时，有些服务器会改为返回一个网页",
  });
}

function startsLikeWasm(content: BufferSource): boolean {
  const bytes = ArrayBuffer.isView(content)
    ? new Uint8Array(content.buffer, content.byteOffset, content.byteLength)
    : new Uint8Array(content);
  return String.fromCharCode(...bytes.subarray(0, 4)) === "\0asm";
}

/** An optimiser may have stripped the mark from the right file, so only a different mark counts against it. */
function belongsTo(glue: Glue, module: WebAssembly.Module): boolean {
  const [mark] = WebAssembly.Module.customSections(module, "filterlab");
  if (mark && new TextDecoder().decode(mark) !== glue.build) return false;
  const offered = WebAssembly.Module.exports(module).map(({ name }) => name);
  return glue.exports.every((name) => offered.includes(name));
}

async function open(address: URL | string): Promise<Response | BufferSource> {
  const isNode = globalThis.process?.versions?.node !== undefined;
  if (!isNode || /^(https?|data|blob):/.test(String(address))) return fetch(address);
  const files: typeof import("node:fs/promises") = await importFromNode("fs/promises");
  return files.readFile(String(address).startsWith("file:") ? new URL(address) : address);
}

/** A bundler for browsers would fail on Node's modules, so their names must reach it in a form that it cannot read. */
function importFromNode<Module>(name: string): Promise<Module> {
  const specifier = "node:".concat(name);
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}
