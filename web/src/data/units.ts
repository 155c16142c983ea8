const PREFIXED = "m|g|s|A|K|mol|Hz|N|Pa|J|W|Wh|Ah|C|V|F|Ω|ohm|S|T|H|L|rad|bar|eV|lx|Gal|Sv|Bq|B";
const OTHER =
  "sec|seconds?|min|minutes?|hr|hours?|d|days?|weeks?|months?|y|yr|years?|date|utc|yyyy|yy|dd|hh|ss|" +
  "deg|degc|degf|degrees?|celsius|kelvin|met(?:er|re)s?|volts?|amps?|in|ft|feet|mi|mph|kph|kt|knots?|lb|" +
  "psi|atm|mmhg|rpm|bpm|pp[mb]|db|dbm|cfs|cumecs|pct|percent|counts?|units?|usd|eur|gbp|cny|text|per|cubic|square|thousands?|[mb]illions?|e|x|" +
  "[年月日天时分秒毫微千万亿百厘公立平方米克吨升度摄氏伏安瓦帕牛赫兹元个次小钟里每弧单位]+";
const UNIT_WORD = new RegExp(`^(?:[pnuµμmcdhkG]?(?:${PREFIXED})|${OTHER})$`, "i");
/** Also found after a sensor's number, though as a cell of a header they may be names. */
const SENSOR_UNIT = /^(?:mo|dy|lux|ntu|psu|ppt|%?rh|gauss|dps|dba|[mu]?s\/cm|deg ?[cft]|\*[cf])$/i;
const BRACKETED = /^[[(（](.*)[\])）]$/;
const NAME_AND_UNIT = /^(.*[^\s[(（])\s?[[(（]([^[\]()（）]+)[\])）]$/;

/** Whether a cell could be a unit, such as "m/s²", "10^8 m3", "%" or anything in brackets. */
export function isUnit(cell: string): boolean {
  if (BRACKETED.test(cell)) return true;
  // These are names far more often than tonnes and years.
  if (/^[txy]$/i.test(cell)) return false;
  const words = cell.match(/\p{L}+/gu);
  return words ? words.every((word) => UNIT_WORD.test(word)) : /^(?:[^\d]+|1)$/.test(cell);
}

export function isSensorUnit(cell: string): boolean {
  return isUnit(cell) || SENSOR_UNIT.test(cell);
}

export function bareUnit(cell: string): string {
  return BRACKETED.exec(cell)?.[1] ?? cell;
}

/** Splits a name like "Flow (m³/s)". */
export function splitUnit(name: string): { name: string; unit?: string } {
  const [, bare, unit] = NAME_AND_UNIT.exec(name) ?? [];
  return bare && unit ? { name: bare, unit } : { name };
}
