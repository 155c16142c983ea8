// One line of labelled values, such as "temp:21.4,hum:40.1" or "12:00:01 Temp = 21.4 *C".

import { STAMP } from "./stamps.ts";
import { isSensorUnit } from "./units.ts";

const LONGEST_LINE = 20_000;
const NUMBER = String.raw`[+−-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const END = String.raw`(?=[\s,;|&}]|$)`;

const LEADING_STAMP = new RegExp(
  String.raw`\s*\[?\s*(${STAMP}|${NUMBER})\]?(?: ->|:(?=\s)| -(?=\s))?${END}`,
  "y",
);
/** The level or the source of a message, and the opening of a line of JSON. */
const TAGS = /(?:[\s,;|{>]|\[[\w .-]*\]|(?:INFO|DEBUG|WARN(?:ING)?|TRACE)\b(?!\s*[:=]\s*[\d-]):?)*/y;
const SEPARATORS = /[\s,;|&}]*/y;
const NAME = /["']?([\p{L}_][^:=,;\t|&"'{}]{0,60}?)["']?\s*[:=] */uy;
const QUOTED = /"([^"]*)"/y;
const WHOLE_STAMP = new RegExp(`(${STAMP})${END}`, "y");
/** A comma between two runs of digits, and no more, is a decimal comma. */
const NUMERAL = new RegExp(String.raw`([+−-]?\d+,\d+(?![\d.]|,[\d-])|${NUMBER})([^\s,;|&}:=]*)${END}`, "y");
const SPACED_WORD = new RegExp(String.raw` ([^\s\d,;|&}:=.-][^\s,;|&}:=]*)${END}(?!\s*[:=])`, "y");
const WORD = new RegExp(String.raw`([^\s,;|&}:=]+)${END}(?!\s*[:=])`, "y");
const REMARK = / +[\p{L}( ][\p{L} .!()]*$/uy;

export interface Pair {
  /** Empty for the stamp or the count that opens a line. */
  name: string;
  /** With its unit, if it has one. */
  value: string;
  /** Where the value starts in the line. */
  start: number;
}

class Cursor {
  at = 0;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  get done(): boolean {
    return this.at >= this.#text.length;
  }

  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.#text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    this.at += match?.[0].length ?? 0;
    return match;
  }
}

function takeQuantity(cursor: Cursor): string | undefined {
  const numeral = cursor.take(NUMERAL);
  if (!numeral) return undefined;
  const hasSpacedUnit = !numeral[2] && isSensorUnit(cursor.peek(SPACED_WORD)?.[1] ?? "0");
  return numeral[0] + (hasSpacedUnit ? (cursor.take(SPACED_WORD)?.[0] ?? "") : "");
}

function takeValue(cursor: Cursor): string | undefined {
  const enclosed = cursor.take(QUOTED) ?? cursor.take(WHOLE_STAMP);
  return enclosed?.[1] ?? takeQuantity(cursor) ?? cursor.take(WORD)?.[1];
}

/** The labelled values of a line, or undefined unless the whole line is made of them. */
export function parsePairs(line: string): Pair[] | undefined {
  if (line.length > LONGEST_LINE || !/[:=]/.test(line)) return undefined;
  const cursor = new Cursor(line.trimEnd());
  const stamp = cursor.take(LEADING_STAMP)?.[1];
  const pairs: Pair[] = stamp === undefined ? [] : [{ name: "", value: stamp, start: line.indexOf(stamp) }];
  cursor.take(TAGS);
  let [label, count, group] = ["", 0, ""];
  while (!cursor.done) {
    const name = cursor.take(NAME)?.[1]?.trim();
    const start = cursor.at;
    // Further numbers after one label, as in "acc: 1 2 3", are "acc 2" and "acc 3".
    const value = name ? takeValue(cursor) : label ? takeQuantity(cursor) : undefined;
    if (!name && value === undefined) return undefined;
    // In "Rotation X: 1, Y: 2" the second label is "Rotation Y", since another line may have a Y of its own.
    const whole = name && group && /^[xyz]$/i.test(name) ? `${group} ${name}` : name;
    [label, count] = whole ? [whole, 1] : [label, count + 1];
    // A label with another straight after it, as in "IMU: x=1", only heads the line.
    const heads = value === undefined && cursor.peek(NAME) !== null;
    group = heads ? label : (/^(.+) [xyz]$/i.exec(label)?.[1] ?? "");
    if (!heads) pairs.push({ name: count > 1 ? `${label} ${count}` : label, value: value ?? "", start });
    cursor.take(REMARK);
    cursor.take(SEPARATORS);
  }
  return label ? pairs : undefined;
}
