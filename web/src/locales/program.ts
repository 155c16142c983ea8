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
  evenSteps: {
    en: "An exported program takes one equal step a row, and this model follows the time of each row. Write it as a kalman model at a fixed step to export it.",
    zh: "导出的程序每行走相同的一步，而此模型按每行的时间递推。要导出程序，请把它写成步长固定的 kalman 模型。",
  },
  gate: {
    en: "An exported program has no gate, so it would take in the outliers that this model leaves out. Remove the gate to export one.",
    zh: "导出的程序没有门限，会把此模型剔除的野值也用上。要导出程序，请先去掉门限。",
  },
  wrap: {
    en: "An exported program does not wrap angles, so its estimates would jump at each full turn. Remove wrap, and unwrap the data, to export one.",
    zh: "导出的程序不处理角度回绕，每转满一圈估计值就会跳变。要导出程序，请去掉 wrap，并事先把数据展开。",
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
