import type { Words } from "./words.ts";

export const linkWords = {
  damaged: {
    en: "This link is damaged, perhaps cut short when it was copied. Nothing was changed.",
    zh: "这个链接已损坏，可能是复制时被截断了。当前内容未作改动。",
  },
  newerLink: {
    en: "This link was made by a newer version of filterlab. Open it in that version. Nothing was changed.",
    zh: "这个链接由更新版本的 filterlab 生成，请用该版本打开。当前内容未作改动。",
  },
  tooLarge: {
    en: "This link is too large: the limits are {characters} characters, and {megabytes} MB once unpacked. Ask for a scenario file instead. Nothing was changed.",
    zh: "这个链接太大：上限为 {characters} 个字符，解压后 {megabytes} MB。请改用场景文件。当前内容未作改动。",
  },
  labNotLoaded: {
    en: "filterlab could not be loaded. Check the network, and reload the page.",
    zh: "无法加载 filterlab。请检查网络并刷新页面。",
  },
  cannotFetch: {
    en: "The scenario at {url} could not be loaded ({reason}).",
    zh: "无法加载位于 {url} 的场景（{reason}）。",
  },
  recordingNotKept: {
    en: "This browser would not store your data, so after a reload you will have to open the file again.",
    zh: "浏览器不允许保存你的数据，刷新页面后需要重新打开文件。",
  },
} satisfies Record<string, Words>;
