import type { Words } from "./words.ts";

/** What `filterlab run --live` says. */
export const liveWords = {
  needsWholeFile: {
    en: "{name} needs the whole file, so it cannot go with --live.",
    zh: "{name} 需要完整的文件，因此不能与 --live 同用。",
  },
  lagAll: {
    en: "A lag of “all” (--lag all, or the model's own) needs the whole file, so it cannot go with --live. Give a number of rows, such as --lag 10.",
    zh: "滞后为“all”（来自 --lag all 或模型本身）时需要完整的文件，因此不能与 --live 同用。请指定行数，如 --lag 10。",
  },
  savedOption: {
    en: "The scenario's {name} needs the whole file, so --live does not apply it.",
    zh: "场景中的 {name} 需要完整的文件，因此 --live 不会应用它。",
  },
  notText: {
    en: "A workbook or a GPX track cannot be read line by line. Leave out --live.",
    zh: "工作簿和 GPX 轨迹无法逐行读取。请去掉 --live。",
  },
  waiting: { en: "No row has been read yet. {cause}", zh: "尚未读到任何一行数据。{cause}" },
  noLineEnd: {
    en: "Data are arriving, but no line has ended. On a serial port, check the baud rate.",
    zh: "正在收到数据，但还没有出现行尾。若是串口，请检查波特率。",
  },
  fewLines: {
    en: "The lines so far do not show what a row looks like.",
    zh: "目前收到的内容还不足以判断每行数据的格式。",
  },
  blankGap: { en: "Line {line} is blank, and was taken as a gap.", zh: "第 {line} 行是空行，已按缺测处理。" },
  noTime: { en: "Line {line} has no time.", zh: "第 {line} 行没有时间。" },
  cutFirst: {
    en: "Line 1 (“{text}”) was skipped, as its start may have been cut off.",
    zh: "第 1 行（“{text}”）的开头可能已被截断，因此已跳过。",
  },
  cutLast: {
    en: "The last line (“{text}”) was skipped, as its end had not arrived.",
    zh: "最后一行（“{text}”）尚未接收完整，因此已跳过。",
  },
  tooEarly: {
    en: "Line {line} was skipped, as its time or its input is missing and no earlier row has one.",
    zh: "第 {line} 行缺少时间或控制输入，且此前没有可沿用的值，因此已跳过。",
  },
  newLabel: {
    en: "The label “{name}” on line {line} was not in the first lines. Such labels are passed over.",
    zh: "第 {line} 行的标签“{name}”未在开头几行中出现，此类标签将被略过。",
  },
  inputHeld: {
    en: "Line {line}, column {column}: the input is missing, and keeps its last value.",
    zh: "第 {line} 行，列 {column}：控制输入缺失，沿用上一个值。",
  },
  timeGuessed: {
    en: "Line {line} has no time that can be used. It was taken as a gap, between the times around it.",
    zh: "第 {line} 行没有可用的时间，已按缺测处理，其时间取在前后两行之间。",
  },
  timeFalls: {
    en: "The times fall at line {line}, and the model cannot go back in time. If the device has restarted, run the command again.",
    zh: "时间在第 {line} 行出现倒退，而模型无法回到过去。若设备已重启，请重新运行此命令。",
  },
  midnight: {
    en: "The times of day pass midnight at line {line}, and are counted on past 24 hours.",
    zh: "时刻在第 {line} 行跨过午夜，此后在 24 小时之上继续累计。",
  },
  soFar: { en: "{message} (So far: {count} like this.)", zh: "{message}（此类情况至今共 {count} 次。）" },
} satisfies Record<string, Words>;
