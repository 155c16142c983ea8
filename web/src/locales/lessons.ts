import type { Words } from "./words.ts";

export const lessonWords = {
  place: { en: "{title} · {step} of {count}", zh: "{title} · 第 {step} 步，共 {count} 步" },
  source: { en: "After {source}", zh: "本课依据：{source}" },
  leave: { en: "Leave the lesson", zh: "退出课程" },
  back: { en: "Back", zh: "上一步" },
  next: { en: "Next", zh: "下一步" },
  nextLesson: { en: "Next lesson", zh: "下一课" },
  finish: { en: "Finish", zh: "完成" },
  reset: { en: "Reset", zh: "还原" },
  resetHint: { en: "Go back to the settings that the text describes", zh: "恢复到正文所说的设置" },
  tryIt: { en: "Try it.", zh: "试一试：" },
  showMe: { en: "Show me", zh: "演示" },
  right: { en: "Right.", zh: "答对了。" },
  wrong: { en: "Not quite.", zh: "再想想。" },
  notOpened: { en: "The lesson was not opened. {reason}", zh: "未能打开课程。{reason}" },
  notLoaded: {
    en: "It could not be read. Check the connection, and try again.",
    zh: "无法读取，请检查网络连接后重试。",
  },
  unknownLesson: {
    en: "There is no built-in lesson “{id}”. Choose from: {ids}.",
    zh: "没有名为“{id}”的内置课程。可选：{ids}。",
  },
  predict: { en: "Predict:", zh: "先猜一猜：" },
  buildsOn: { en: "Builds on", zh: "先修" },
  resume: { en: "Go on where you left off", zh: "从上次的位置继续" },
} satisfies Record<string, Words>;
