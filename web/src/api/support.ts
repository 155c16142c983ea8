import type { Words } from "../locales/words.ts";

/** A module whose one function has a SIMD value as a local variable. */
const SIMD_MODULE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11];

/** Whether WebAssembly is there, with SIMD: the newest of the features that the estimators need. */
export function isEngineSupported(): boolean {
  return typeof WebAssembly === "object" && WebAssembly.validate(new Uint8Array(SIMD_MODULE));
}

export const unsupportedWords: Words = {
  en: "filterlab needs WebAssembly with SIMD, which is missing or switched off here. Use Chrome or Edge 111, Firefox 121, Safari 16.4, Node 20, or a later version.",
  zh: "filterlab 需要支持 SIMD 的 WebAssembly，但当前环境没有此功能或已将其关闭。请使用 Chrome 或 Edge 111、Firefox 121、Safari 16.4、Node 20 或更新的版本。",
};
