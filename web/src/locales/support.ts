import type { Words } from "./words.ts";

const OLDEST_BROWSERS: Words = {
  en: "Chrome or Edge 111, Firefox 115, or Safari 16.4",
  zh: "Chrome 或 Edge 111、Firefox 115、Safari 16.4",
};

export const supportWords = {
  noEngine: {
    en: `filterlab needs WebAssembly with SIMD, which is missing or switched off here. Use Node 20, ${OLDEST_BROWSERS.en}, or a later version.`,
    zh: `filterlab 需要支持 SIMD 的 WebAssembly，但当前环境没有此功能或已将其关闭。请使用 Node 20、${OLDEST_BROWSERS.zh} 或更新的版本。`,
  },
  oldBrowser: {
    en: `This browser is too old for filterlab, or has WebAssembly switched off. Use ${OLDEST_BROWSERS.en}, or a later version.`,
    zh: `此浏览器版本过旧，或已关闭 WebAssembly，无法运行 filterlab。请使用 ${OLDEST_BROWSERS.zh} 或更新的版本。`,
  },
  notStarted: {
    en: `filterlab could not start. It needs ${OLDEST_BROWSERS.en}, or a later version. If you have one, check the network and reload the page.`,
    zh: `filterlab 无法启动。它需要 ${OLDEST_BROWSERS.zh} 或更新的版本。如果浏览器已满足要求，请检查网络并刷新页面。`,
  },
} satisfies Record<string, Words>;
