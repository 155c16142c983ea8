/** A number for reading: `digits` significant ones, a true minus sign, and a dash for a gap. */
export function formatNumber(value: number | undefined, digits = 4): string {
  if (value === undefined || Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  let text: string;
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) {
    text = Number(value.toPrecision(digits)).toExponential().replace("e+", "e");
  } else {
    text = String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
  }
  return text.replaceAll("-", "−");
}

/** A typed number, or undefined. A comma is refused, since "1,234" can mean two things. */
export function parseNumber(text: string): number | undefined {
  const plain = text.normalize("NFKC").replaceAll("−", "-").trim();
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

export function superscript(integer: number): string {
  return String(integer).replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".charAt("0123456789-".indexOf(sign)));
}
