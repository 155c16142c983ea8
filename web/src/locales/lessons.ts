import type { Words } from "./words.ts";

export const lessonWords = {
  lessons: { en: "Lessons", zh: "课程" },
  close: { en: "Close", zh: "关闭" },
  openFile: { en: "Open a lesson file…", zh: "打开课程文件…" },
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
  notLesson: {
    en: 'This is not a lesson file: it lacks "format": "filterlab-lesson".',
    zh: '这不是课程文件：缺少 "format": "filterlab-lesson"。',
  },
  newer: {
    en: "This lesson has format version {found}, and this lab reads up to version {known}. Open it in a newer filterlab.",
    zh: "这个课程的格式版本是 {found}，而本实验室最高只能读取版本 {known}。请用更新的 filterlab 打开。",
  },
  faultyStep: { en: "Step {step} of the lesson: {reason}", zh: "课程的第 {step} 步：{reason}" },
  unknownClaim: {
    en: "The text uses the figure “{name}”, which is not among the step’s claims.",
    zh: "正文用到了数值“{name}”，但这一步的 claims 里没有它。",
  },
  tooManyEquations: {
    en: "It has more than {limit} equations. Split it.",
    zh: "公式超过了 {limit} 个，请把这一步拆开。",
  },
  noRightAnswer: {
    en: 'No choice of the question has "correct": true.',
    zh: '问题的选项中没有一个标有 "correct": true。',
  },
  noSuchPlace: { en: "The scenario has no place “{path}” to set.", zh: "场景中没有可供设置的位置“{path}”。" },
} satisfies Record<string, Words>;
