import type { Words } from "./words.ts";

export const fitWords = {
  introduction: {
    en: "Find the numbers under which this data is most likely. They replace the model's, and Undo brings the old ones back.",
    zh: "寻找使这组数据出现的可能性最大的数值（最大似然）。它们会替换模型中的数值，可用“撤销”恢复。",
  },
  start: { en: "Fit to this data", zh: "拟合这组数据" },
  more: { en: "Fit other matrices too", zh: "同时拟合其他矩阵" },
  fixed: { en: "Keep fixed", zh: "保持不变" },
  diagonal: { en: "Fit the diagonal", zh: "拟合对角元素" },
  whole: { en: "Fit it", zh: "拟合" },
  everyEntry: { en: "Fit every entry", zh: "拟合全部元素" },
  entries: { en: "Fit chosen entries", zh: "拟合选定的元素" },
  entriesOf: { en: "Entries of {name} to fit", zh: "{name} 中要拟合的元素" },
  nothingFree: { en: "Choose something to fit.", zh: "请选择要拟合的内容。" },
  converged: {
    en: "The search converged. The log-likelihood went from {before} to {after}.",
    zh: "搜索已收敛。对数似然从 {before} 变为 {after}。",
  },
  stopped: {
    en: "The log-likelihood went from {before} to {after}.",
    zh: "对数似然从 {before} 变为 {after}。",
  },
  convergedWithGate: {
    en: "The search converged, on the measurements that pass the gate.",
    zh: "搜索已收敛，所用数据为通过门限的测量值。",
  },
  gated: { en: "The search used the measurements that pass the gate.", zh: "搜索使用的是通过门限的测量值。" },
  fitted: { en: "Fitted entries", zh: "拟合的元素" },
  entry: { en: "Entry", zh: "元素" },
  before: { en: "Before", zh: "拟合前" },
  after: { en: "Fitted", zh: "拟合值" },
  standardError: { en: "Standard error", zh: "标准误差" },
} satisfies Record<string, Words>;
