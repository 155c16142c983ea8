import type { Words } from "./words.ts";

export const experimentWords = {
  compare: { en: "Compare on the same data", zh: "在同一组数据上比较" },
  pin: { en: "Pin this estimate", zh: "固定当前估计" },
  pinned: { en: "Pinned {number}", zh: "已固定 {number}" },
  filter: { en: "Filter", zh: "滤波器" },
  wholeSmoother: { en: "Smoother", zh: "平滑器" },
  lagSmoother: { en: "Smoother, lag {lag}", zh: "平滑器，滞后 {lag}" },
  predictor: { en: "Predictor", zh: "一步预报器" },
  matched: { en: "Told the world", zh: "模型已知" },
  full: {
    en: "{most} comparisons are the most. Remove one to add another.",
    zh: "最多可比较 {most} 个。请先移除一个。",
  },
  edit: { en: "Edit: {name}", zh: "编辑：{name}" },
  remove: { en: "Remove: {name}", zh: "移除：{name}" },
  rmsError: { en: "RMS error", zh: "均方根误差" },
  rmsInnovation: { en: "RMS innovation", zh: "新息均方根" },
  sensor: { en: "Raw sensor", zh: "原始测量值" },
  optimum: { en: "Optimum at this lag", zh: "此滞后下的最优值" },

  mistune: { en: "Mistune the filter", zh: "让滤波器失配" },
  linked: { en: "The world follows the filter’s model", zh: "真实系统跟随滤波器模型" },
  linkedHint: {
    en: "So the filter is always right about it. Untick this, and the sliders change only what the filter believes.",
    zh: "因此滤波器的模型总是正确的。取消勾选后，滑块只改变滤波器模型。",
  },
  unlinkedHint: {
    en: "The main sliders now change what the filter believes. These change the data.",
    zh: "主滑块现在改变的是滤波器模型，下面这些改变的是数据。",
  },
  inTheWorld: { en: "World: {name}", zh: "真实系统：{name}" },
  editWorld: { en: "Edit the whole world", zh: "编辑整个真实系统" },

  faults: { en: "Inject faults", zh: "注入故障" },
  outlierRate: { en: "Outliers", zh: "野值比例" },
  outlierSize: { en: "Size of an outlier", zh: "野值大小" },
  dropoutRate: { en: "Dropouts", zh: "缺测比例" },
  bias: { en: "Sensor bias", zh: "传感器偏置" },
  actuatorGain: { en: "Actuator strength", zh: "执行机构出力" },
  actuatorOffset: { en: "Actuator offset", zh: "执行机构偏置" },
  from: { en: "Faults begin at step", zh: "故障起始步" },
  clearFaults: { en: "Clear the faults", zh: "清除故障" },

  drag: { en: "Move a measurement", zh: "拖动测量值" },
  dragHint: {
    en: "Drag a dot up or down. By keyboard: go to the plot, choose a row with ← and →, and move it with ↑ and ↓.",
    zh: "上下拖动图中的测量点。用键盘时：先聚焦到图上，用 ← 和 → 选择一行，再用 ↑ 和 ↓ 移动。",
  },
  putBack: { en: "Put moved measurements back ({count})", zh: "还原被拖动的测量值（{count}）" },
} satisfies Record<string, Words>;
