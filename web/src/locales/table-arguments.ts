import type { Words } from "./words.ts";

export const argumentWords = {
  mustBe: { en: "{name} must be {expected}.", zh: "{name} 必须是{expected}。" },
  unknown: {
    en: "{path} has no field “{name}”. The choices are: {choices}.",
    zh: "{path} 没有字段“{name}”。可用的有：{choices}。",
  },
  object: { en: "an object", zh: "对象" },
  text: { en: "a string", zh: "字符串" },
  texts: { en: 'a list of strings, such as ["flow"]', zh: '字符串的列表，如 ["flow"]' },
  flag: { en: "true or false", zh: "布尔值 true 或 false" },
  count: { en: "a whole number, 0 or more", zh: "非负整数" },
  callback: { en: "a function", zh: "函数" },
  oneOf: { en: "one of these: {choices}", zh: "下列之一：{choices}" },
  notFile: {
    en: "The file must be a File, a Blob or its bytes. For text, pass new Blob([text]); for a path, read the file first.",
    zh: "文件必须是 File、Blob 或其字节。文本请写成 new Blob([text])；路径请先读出文件。",
  },
  notTable: {
    en: "The table must be the result of `await readTable(file)`.",
    zh: "table 必须是 `await readTable(file)` 的结果。",
  },
} satisfies Record<string, Words>;
