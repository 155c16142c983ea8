import { partWords } from "../locales/course.ts";
import type { Words } from "../locales/words.ts";
import { LESSONS } from "./catalog.ts";

/** Each part of the course, by the challenge that ends it. */
const ENDS: readonly [Words, string][] = [
  [partWords.basics, "tune-thermometer"],
  [partWords.states, "tune-tracker"],
  [partWords.data, "tune-logger"],
  [partWords.nonlinear, "tune-pendulum"],
  [partWords.papers, "tune-echo"],
];

const ids = LESSONS.map(({ id }) => id);
const after = (part: number): number => ids.indexOf(ENDS[part]?.[1] ?? "") + 1;

export const PARTS: readonly { title: Words; ids: string[] }[] = ENDS.map(([title], part) => ({
  title,
  ids: ids.slice(after(part - 1), after(part)),
}));
