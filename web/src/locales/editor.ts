import type { Words } from "./words.ts";

export const editorWords = {
  target: { en: "Model to edit", zh: "要编辑的模型" },
  belief: { en: "What the filter believes", zh: "滤波器模型" },
  world: { en: "The world that makes the data", zh: "产生数据的真实系统" },
  kind: { en: "Estimator", zh: "估计器" },
  unknownKind: { en: "Choose an estimator to edit its model.", zh: "请先选择估计器，再编辑它的模型。" },
  truth: { en: "The truth, which the estimator is not told", zh: "真实系统（估计器并不知道）" },
  fewer: { en: "One fewer: {name}", zh: "减少一个：{name}" },
  more: { en: "One more: {name}", zh: "增加一个：{name}" },
  add: { en: "Add {symbol}: {name}", zh: "添加 {symbol}：{name}" },
  remove: { en: "Remove {symbol}", zh: "移除 {symbol}" },
  startAfresh: { en: "Start {symbol} afresh", zh: "重新建立 {symbol}" },
  asText: { en: "Edit {symbol} as text", zh: "以文本编辑 {symbol}" },
  entry: { en: "{symbol}, row {row}, column {column}", zh: "{symbol}，第 {row} 行第 {column} 列" },
  addTerm: { en: "Add a term to {symbol}", zh: "给 {symbol} 增加一项" },
  dropTerm: { en: "Drop the last term of {symbol}", zh: "去掉 {symbol} 的最后一项" },
  varyingRow: { en: "It varies with time. Row shown:", zh: "此矩阵随时间变化。显示的行：" },
  notANumber: { en: "Type a number, such as 0.5 or 1e-3.", zh: "请输入数字，例如 0.5 或 1e-3。" },
  pasteHint: {
    en: "Paste a whole matrix into any cell, from MATLAB, NumPy or a spreadsheet. The other sizes follow.",
    zh: "可以把 MATLAB、NumPy 或电子表格中的整个矩阵粘贴到任一格，其余矩阵的大小会随之调整。",
  },
  automatic: { en: "Automatic", zh: "自动" },
  diffuse: { en: "Diffuse", zh: "弥散" },
  stated: { en: "Stated", zh: "给定" },
  automaticAbout: {
    en: "What decays starts from its long-run spread, and the rest from the data alone.",
    zh: "会衰减的部分从其平稳分布开始，其余部分完全由数据确定。",
  },
  diffuseAbout: {
    en: "Nothing is known of any state until the data fix it.",
    zh: "在数据确定之前，对任何状态都一无所知。",
  },
  gateWidth: { en: "Beyond this many standard deviations", zh: "门限（标准差的倍数）" },
  period: { en: "Period of {name}", zh: "{name} 的周期" },
  periodAbout: {
    en: "A full turn is 360 in degrees, or 6.283185 in radians. Give 0 where a sensor measures no angle.",
    zh: "一整圈按度计为 360，按弧度计为 6.283185。不测角度的传感器填 0。",
  },
  plane: { en: "Draw two states in a plane", zh: "在平面上绘制两个状态" },
  across: { en: "Across", zh: "横轴" },
  up: { en: "Up", zh: "纵轴" },
} satisfies Record<string, Words>;

export const sizeWords = {
  states: { en: "States", zh: "状态个数" },
  outputs: { en: "Sensors", zh: "测量通道数" },
  noises: { en: "Noises", zh: "噪声个数" },
  inputs: { en: "Inputs", zh: "输入个数" },
  signals: { en: "Signals", zh: "信号个数" },
  sources: { en: "Signal noises", zh: "信号噪声个数" },
  order: { en: "Order", zh: "参数个数" },
  augmented: { en: "State and coefficients", zh: "状态与参数" },
} satisfies Record<string, Words>;
