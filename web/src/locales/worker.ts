import type { Words } from "./words.ts";

export const workerWords = {
  cannotStart: {
    en: "This work needs a background worker, and the page could not start one. Check the network, and the page's content security policy (worker-src).",
    zh: "这项计算需要后台线程（Worker），但页面无法启动它。请检查网络，以及页面的内容安全策略（worker-src）。",
  },
  failed: {
    en: "The background work stopped: {reason}",
    zh: "后台计算已中断：{reason}",
  },
} satisfies Record<string, Words>;
