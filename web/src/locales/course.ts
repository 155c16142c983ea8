import type { Words } from "./words.ts";

export const partWords = {
  basics: { en: "From an average to a filter", zh: "从平均到滤波" },
  states: { en: "Several things at once", zh: "同时估计多个量" },
  data: { en: "Real data", zh: "真实数据" },
  nonlinear: { en: "When the world is not linear", zh: "世界不是线性的时候" },
  papers: { en: "Five papers, and their slips", zh: "五篇论文及其勘误" },
} satisfies Record<string, Words>;

export const contentsWords = {
  lessons: { en: "Lessons", zh: "课程" },
  close: { en: "Close", zh: "关闭" },
  openFile: { en: "Open a lesson file…", zh: "打开课程文件…" },
  part: { en: "Part {number}: {title}", zh: "第 {number} 部分：{title}" },
  finished: { en: "{done} of {count} finished", zh: "共 {count} 课，已完成 {done} 课" },
  done: { en: "✓ Done", zh: "✓ 已完成" },
  forget: { en: "Forget my progress", zh: "清除学习进度" },
  glossary: { en: "Glossary", zh: "术语表" },
  taughtIn: { en: "Taught in", zh: "详见" },
  noSuchTerm: { en: "The glossary has no entry “{term}”.", zh: "术语表中没有“{term}”这一条。" },
} satisfies Record<string, Words>;

export const challengeWords = {
  goal: {
    en: "To pass: an error at most {within}% above the best filter’s.",
    zh: "过关条件：误差比最优滤波器至多大 {within}%。",
  },
  bandGoal: {
    en: "The band must hold between {least}% and {most}% of the truth.",
    zh: "落在不确定带内的真值须介于 {least}% 与 {most}% 之间。",
  },
  rules: {
    en: "Your sliders’ settings are tried on {records} new records, whose truth stays hidden.",
    zh: "评分时，用你的滑块设置去处理 {records} 段新的记录，其真值始终不公开。",
  },
  score: { en: "Score my filter", zh: "给我的滤波器打分" },
  scoring: { en: "Scoring…", zh: "正在评分…" },
  passed: { en: "Passed.", zh: "过关了。" },
  notYet: { en: "Not yet.", zh: "还差一点。" },
  ratio: { en: "Your error is {ratio} times the best filter’s.", zh: "你的误差是最优滤波器的 {ratio} 倍。" },
  coverage: { en: "Your band holds {share}% of the truth.", zh: "真值有 {share}% 落在你的不确定带内。" },
  hint: { en: "A hint", zh: "提示" },
} satisfies Record<string, Words>;

/** Why a lecturer's lesson file is refused. */
export const lessonFileWords = {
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
  challengeNeeds: {
    en: 'A challenge needs "sliders", and a simulated source with a "world" of its own that they leave alone.',
    zh: '挑战需要 "sliders"，还需要一个带有独立 "world" 的仿真数据源，使滑块不会改变数据。',
  },
  bestIsModel: {
    en: "A challenge’s “best” may change only the model, and not “{path}”.",
    zh: "挑战的“best”只能修改模型，不能修改“{path}”。",
  },
  noSuchState: {
    en: "The challenge scores state {channel}, which the model lacks. States count from 0.",
    zh: "挑战要给状态 {channel} 打分，但模型没有这个状态。状态从 0 开始编号。",
  },
} satisfies Record<string, Words>;
