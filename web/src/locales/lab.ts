import type { Words } from "./words.ts";

export const labWords = {
  languageName: { en: "English", zh: "中文" },
  scenario: { en: "Scenario", zh: "场景" },
  ownScenario: { en: "Your own scenario", zh: "自定义场景" },
  undo: { en: "Undo", zh: "撤销" },
  redo: { en: "Redo", zh: "重做" },
  lightTheme: { en: "Light theme", zh: "浅色主题" },
  darkTheme: { en: "Dark theme", zh: "深色主题" },
  explore: { en: "More to explore", zh: "更多工具" },
  sliders: { en: "Sliders", zh: "滑块" },
  close: { en: "Close: {title}", zh: "关闭：{title}" },
  dismiss: { en: "Dismiss", zh: "知道了" },
  dropHere: {
    en: "Drop the file to open it. It stays in your browser.",
    zh: "松开即可打开文件。文件不会离开你的浏览器。",
  },

  play: { en: "Play", zh: "播放" },
  pause: { en: "Pause", zh: "暂停" },
  stepBack: { en: "Step back", zh: "后退一步" },
  stepForward: { en: "Step forward", zh: "前进一步" },
  playhead: { en: "Position in the record", zh: "播放位置" },
  rowOf: { en: "Row {row} of {rows}", zh: "第 {row} 行，共 {rows} 行" },
  zoomIn: { en: "Zoom in", zh: "放大" },
  zoomOut: { en: "Zoom out", zh: "缩小" },
  steps: { en: "Steps", zh: "步数" },
  forecast: { en: "Forecast", zh: "向后预报" },
  seed: { en: "Seed", zh: "随机种子" },
  newNoise: { en: "Draw new noise", zh: "换一组噪声" },

  defaultMethod: { en: "Default method", zh: "默认方法" },
  publishedMethod: { en: "As published", zh: "原文方法" },
  wholeRecord: { en: "Smooth with the whole record", zh: "用全部数据平滑" },
  allRows: { en: "all rows", zh: "全部数据" },
  filter: { en: "filter · {lag}", zh: "滤波 · {lag}" },
  smoother: { en: "smoother · {lag}", zh: "平滑 · {lag}" },
  predictor: { en: "predictor · {lag}", zh: "预报 · {lag}" },

  stepAxis: { en: "Step", zh: "步" },
  withUnit: { en: "{name} ({unit})", zh: "{name}（{unit}）" },
  named: { en: "{name} {symbol}", zh: "{name} {symbol}" },
  labelled: { en: "{label}: {text}", zh: "{label}：{text}" },

  loading: { en: "Loading…", zh: "正在加载…" },
  working: { en: "Working…", zh: "正在计算…" },
  cancel: { en: "Cancel", zh: "取消" },
  cancelled: { en: "Cancelled.", zh: "已取消。" },
  runAgain: { en: "Run again", zh: "重新计算" },
  retry: { en: "Try again", zh: "重试" },
  lastGood: { en: "The plots show the last run that worked.", zh: "图中显示的是上一次成功的结果。" },
  loadFailed: {
    en: "This part could not be loaded. Check the connection, or reload the page.",
    zh: "这一部分未能加载。请检查网络连接，或刷新页面。",
  },
  failed: { en: "Something went wrong: {reason}", zh: "出错了：{reason}" },
  fileMissing: {
    en: "This scenario uses the file “{name}”, whose values were not saved with it. Open the file again.",
    zh: "此场景使用文件“{name}”，但其中的数据没有随场景保存。请重新打开该文件。",
  },
  tooLarge: {
    en: "{rows} rows are too many to draw for models of this size: the limit is {most}. The package and the command line take more.",
    zh: "对这样大小的模型，{rows} 行太多，无法绘图：上限为 {most} 行。软件包和命令行可以处理更多。",
  },
} satisfies Record<string, Words>;

export const panelWords = {
  lessons: { en: "Lessons", zh: "课程" },
  data: { en: "Use your own data", zh: "使用你的数据" },
  share: { en: "Share", zh: "分享" },
  model: { en: "Model", zh: "模型" },
  experiments: { en: "Experiments", zh: "实验" },
  diagnostics: { en: "Diagnostics", zh: "诊断" },
  step: { en: "One step", zh: "单步演算" },
  design: { en: "Design", zh: "设计结果" },
  "monte-carlo": { en: "Monte Carlo", zh: "蒙特卡罗" },
  fit: { en: "Fit", zh: "拟合" },
} satisfies Record<string, Words>;
