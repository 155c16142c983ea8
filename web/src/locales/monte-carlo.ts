import type { Words } from "./words.ts";

export const monteCarloWords = {
  introduction: {
    en: "One run can be lucky. Repeat the experiment on fresh noise, and set the actual error beside the variance that the filter claims.",
    zh: "单次运行可能只是运气。用新的噪声重复实验，把实际误差与滤波器声称的方差放在一起比较。",
  },
  runs: { en: "Runs", zh: "运行次数" },
  start: { en: "Run Monte Carlo", zh: "运行蒙特卡罗实验" },
  stale: {
    en: "The scenario has changed since these runs. Run them again to bring the results up to date.",
    zh: "这些运行之后场景已有改动。请重新运行以更新结果。",
  },
  done: { en: "{runs} runs of {steps} steps.", zh: "共 {runs} 次运行，每次 {steps} 步。" },
  errorBesideVariance: { en: "Actual error beside claimed variance", zh: "实际误差与声称的方差" },
  actual: { en: "Mean squared error", zh: "均方误差" },
  claimed: { en: "Claimed variance", zh: "声称的方差" },
  squaredBias: { en: "Squared bias", zh: "偏差的平方" },
  nees: { en: "NEES, averaged over the runs", zh: "各次运行的平均 NEES" },
} satisfies Record<string, Words>;
