export type DecimalMark = "point" | "comma";

/** A number as it was written. */
export interface Numeral {
  /** If `ambiguous`, the reading with a decimal mark. */
  value: number;
  /** The decimal mark that this spelling implies. Whole numbers imply none. */
  mark?: DecimalMark;
  /** Like 1,234 or 1.234: the mark could also separate thousands. */
  ambiguous?: boolean;
}

const LONGEST_NUMERAL = 400;
const WHOLE = /^[+-]?\d+(?:e[+-]?\d+)?$/i;
const WITH_POINT = /^[+-]?(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?\d*,\d+(?:e[+-]?\d+)?$/i;
const ONE_GROUP = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/;
const INDIAN_GROUPED = /^([+-]?[1-9]\d?(,)(?:\d\d,)+\d{3})(?:(\.)(\d+))?$/;

function parseUngrouped(text: string): Numeral | undefined {
  if (WITH_POINT.test(text)) return { value: Number(text), mark: "point", ambiguous: ONE_GROUP.test(text) };
  if (WHOLE.test(text)) return { value: Number(text) };
  if (!WITH_COMMA.test(text)) return undefined;
  return { value: Number(text.replace(",", ".")), mark: "comma", ambiguous: ONE_GROUP.test(text) };
}

function parseGrouped(text: string): Numeral | undefined {
  const [, whole, separator = "", decimal, fraction = ""] =
    GROUPED.exec(text) ?? INDIAN_GROUPED.exec(text) ?? [];
  if (whole === undefined || decimal === separator) return undefined;
  const value = Number(`${whole.replaceAll(separator, "")}.${fraction}`);
  if (decimal === "." || separator === ",") return { value, mark: "point" };
  return decimal === "," || separator === "." ? { value, mark: "comma" } : { value };
}

/** Turns typeset signs, full-width digits and special spaces into their ASCII forms. */
export function toAscii(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[\u2212\u2010-\u2013]/g, "-")
    .replace(/[\u00a0\u2007\u2009\u202f\u3000]/g, " ")
    .replace(/[\u200b-\u200f\ufeff]/g, "")
    .replaceAll("’", "'");
}

/** Reads a trimmed cell as a finite number, in any national spelling. */
export function parseNumeral(text: string): Numeral | undefined {
  if (text.length > LONGEST_NUMERAL) return undefined;
  let numeral = parseUngrouped(text);
  if (!numeral && /^.{0,3}[\d\uff10-\uff19]/.test(text)) {
    // Fortran writes the exponent of a double with D.
    const ascii = toAscii(text).replace(/d(?=[+-]\d+$)/i, "e");
    numeral = parseUngrouped(ascii) ?? parseGrouped(ascii);
  }
  return numeral && Number.isFinite(numeral.value) ? numeral : undefined;
}

/** The other reading of an ambiguous numeral. It has at most six digits, so rounding makes it exact. */
export function asThousands(value: number): number {
  return Math.round(value * 1000);
}
