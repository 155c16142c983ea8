import type { Words } from "./words.ts";

export const programWords = {
  origin: {
    en: "A {kind} estimator with lag {lag}, exported from filterlab.",
    zh: "由 filterlab 导出的 {kind} 估计器，滞后为 {lag}。",
  },
  usage: {
    en: "Reads CSV rows of {columns}, and prints the estimates. An empty or NaN y is a gap.",
    zh: "读入各列为 {columns} 的 CSV，输出估计值。y 为空或 NaN 表示缺测。",
  },
  notLinear: {
    en: "Only linear estimators with constant matrices can be exported as a program.",
    zh: "只有矩阵为常数的线性估计器才能导出为程序。",
  },
  wholeRecord: {
    en: 'An exported program works row by row, and lag "all" needs the whole record. Choose a number of rows as the lag.',
    zh: '导出的程序逐行处理数据，而滞后 "all" 需要完整记录。请把滞后设为一个行数。',
  },
  overflow: {
    en: "The filter’s coefficients overflow, so no program can hold them.",
    zh: "滤波器的系数溢出，无法写入程序。",
  },
  language: {
    en: 'language must be "python" or "c".',
    zh: 'language 必须是 "python" 或 "c"。',
  },
} satisfies Record<string, Words>;
