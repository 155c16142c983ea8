import type { Words } from "./words.ts";

export const scenarioFileWords = {
  notScenario: {
    en: "This is not a filterlab scenario: it has no format version.",
    zh: "这不是 filterlab 场景：缺少格式版本（version）。",
  },
  newer: {
    en: "This scenario is from a newer version of filterlab: its format is {found}, and this version reads up to {known}. Nothing was changed.",
    zh: "这个场景来自更新版本的 filterlab：其格式版本为 {found}，而当前版本最高支持 {known}。当前内容未作改动。",
  },
  tooDeep: {
    en: "This scenario is nested too deeply: the limit is {limit} levels.",
    zh: "这个场景嵌套过深：上限为 {limit} 层。",
  },
  unknownField: {
    en: "There is no field “{path}”. Did you mean “{nearest}”?",
    zh: "没有字段“{path}”。是否想写“{nearest}”？",
  },
  missingField: { en: "The field “{path}” is missing.", zh: "缺少字段“{path}”。" },
  wrongValue: {
    en: "The field “{path}” cannot be {received}. Expected: {expected}.",
    zh: "字段“{path}”不能是 {received}。应为：{expected}。",
  },
  wrongSize: {
    en: "The field “{path}” has length {received}. Expected: {expected}.",
    zh: "字段“{path}”长度为 {received}。应为：{expected}。",
  },
  wholeNumber: { en: "a whole number", zh: "整数" },
  finiteNumber: { en: "a finite number", zh: "有限的数" },
  refusedModel: {
    en: "The scenario’s “{path}” was refused. {reason}",
    zh: "场景中的“{path}”无效。{reason}",
  },
} satisfies Record<string, Words>;
