import type { TimeUnit } from "../../api/types.ts";
import { fieldWords } from "../../locales/fields.ts";
import type { Words } from "../../locales/words.ts";
import type { ChoiceField } from "./fields.ts";

export const TIME_UNITS: Record<TimeUnit, { seconds: number; label: Words }> = {
  second: { seconds: 1, label: { en: "second", zh: "秒" } },
  millisecond: { seconds: 1e-3, label: { en: "millisecond", zh: "毫秒" } },
  minute: { seconds: 60, label: { en: "minute", zh: "分钟" } },
  hour: { seconds: 3600, label: { en: "hour", zh: "小时" } },
  day: { seconds: 86_400, label: { en: "day", zh: "天" } },
  week: { seconds: 604_800, label: { en: "week", zh: "周" } },
  month: { seconds: 2_629_800, label: { en: "month", zh: "月" } },
  year: { seconds: 31_557_600, label: { en: "year", zh: "年" } },
};

export const timeUnit: ChoiceField = {
  form: "choice",
  path: "timeUnit",
  name: fieldWords.timeUnit,
  choices: Object.entries(TIME_UNITS).map(([value, { label }]) => ({ value, label })),
};
