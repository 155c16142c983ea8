// The part of a canvas's interface that plots draw with, writing SVG. It keeps to plain paths and texts with
// their styles as attributes, which drawing programs, slide programs and converters to PDF all read alike.

import { measureText } from "./sheet.ts";
import { type Pen, TURN } from "./surface.ts";

type Attributes = Record<string, string | number | false | undefined>;

const ANCHORS: Partial<Record<CanvasTextAlign, string>> = { center: "middle", right: "end", end: "end" };
/** How far below a text's given place its baseline lies, in ems. Few programs heed `dominant-baseline`. */
const BASELINE_DROPS: Partial<Record<CanvasTextBaseline, number>> = { top: 0.8, middle: 0.35, bottom: -0.2 };

const rounded = (value: number): number => Math.round(value * 100) / 100;

/** Text as XML can hold it. Control characters and halves of surrogate pairs have no form there. */
export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function element(name: string, attributes: Attributes, content?: string): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(
      ([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : escapeXml(String(value))}"`,
    );
  return `<${name}${written.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
}

export class SvgPen implements Pen {
  fillStyle: Pen["fillStyle"] = "#000000";
  strokeStyle: Pen["strokeStyle"] = "#000000";
  globalAlpha = 1;
  lineWidth = 1;
  lineJoin: CanvasLineJoin = "miter";
  font = "10px sans-serif";
  textAlign: CanvasTextAlign = "start";
  textBaseline: CanvasTextBaseline = "alphabetic";
  // `save` copies these with the styles above. It leaves the fields that begin with # alone.
  private dashes: readonly number[] = [];
  private origin = { x: 0, y: 0 };

  readonly #elements: string[] = [];
  readonly #saved: object[] = [];
  #path = "";

  get markup(): string {
    return this.#elements.join("\n");
  }

  save(): void {
    this.#saved.push({ ...this });
  }

  restore(): void {
    Object.assign(this, this.#saved.pop());
  }

  translate(x: number, y: number): void {
    this.origin = { x: this.origin.x + x, y: this.origin.y + y };
  }

  setLineDash(dashes: Iterable<number>): void {
    this.dashes = [...dashes];
  }

  beginPath(): void {
    this.#path = "";
  }

  moveTo(x: number, y: number): void {
    this.#extend("M", x, y);
  }

  lineTo(x: number, y: number): void {
    this.#extend(this.#path ? "L" : "M", x, y);
  }

  closePath(): void {
    if (this.#path) this.#path += "Z";
  }

  /** In two halves, since one SVG arc cannot be a whole circle. */
  arc(x: number, y: number, radius: number, start: number, end: number, counterclockwise = false): void {
    const direction = counterclockwise ? -1 : 1;
    const asked = direction * (end - start);
    const sweep = direction * (asked >= TURN ? TURN : ((asked % TURN) + TURN) % TURN);
    const at = (angle: number) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)] as const;
    const command = `A${rounded(radius)} ${rounded(radius)} 0 0 ${counterclockwise ? 0 : 1} `;
    this.lineTo(...at(start));
    for (const share of [0.5, 1]) this.#extend(command, ...at(start + share * sweep));
  }

  rect(x: number, y: number, width: number, height: number): void {
    if (Number.isFinite(x + y + width + height)) {
      this.moveTo(x, y);
      this.#path += `h${rounded(width)}v${rounded(height)}h${rounded(-width)}Z`;
    }
  }

  fill(): void {
    if (this.#path) this.#elements.push(element("path", { d: this.#path, ...this.#filled() }));
  }

  stroke(): void {
    if (this.#path) this.#elements.push(element("path", { d: this.#path, ...this.#stroked() }));
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    const path = this.#path;
    this.beginPath();
    this.rect(x, y, width, height);
    this.fill();
    this.#path = path;
  }

  measureText(text: string): TextMetrics {
    return measureText(text, this.font);
  }

  fillText(text: string, x: number, y: number, maxWidth = Infinity): void {
    const isTooWide = this.measureText(text).width > maxWidth;
    const squeezed = isTooWide && { textLength: maxWidth, lengthAdjust: "spacingAndGlyphs" };
    this.#write(text, x, y, { ...this.#filled(), ...squeezed });
  }

  strokeText(text: string, x: number, y: number): void {
    this.#write(text, x, y, this.#stroked());
  }

  /** Writes upwards, as the label of a vertical axis runs. */
  fillTextUpwards(text: string, x: number, y: number): void {
    const transform = `rotate(-90 ${rounded(this.origin.x + x)} ${rounded(this.origin.y + y)})`;
    this.#write(text, x, y, { ...this.#filled(), transform });
  }

  /** Shows what `paint` draws only within the present path. A picture has room for one such region. */
  clipped(paint: () => void): void {
    this.#elements.push(element("clipPath", { id: "plotting-area" }, element("path", { d: this.#path })));
    this.#elements.push('<g clip-path="url(#plotting-area)">');
    paint();
    this.#elements.push("</g>");
  }

  /** As on a canvas, a point that is not finite is passed over. */
  #extend(command: string, x: number, y: number): void {
    if (Number.isFinite(x + y))
      this.#path += `${command}${rounded(this.origin.x + x)} ${rounded(this.origin.y + y)}`;
  }

  #filled(): Attributes {
    return { fill: String(this.fillStyle), "fill-opacity": this.globalAlpha < 1 && String(this.globalAlpha) };
  }

  #stroked(): Attributes {
    return {
      fill: "none",
      stroke: String(this.strokeStyle),
      "stroke-width": this.lineWidth,
      "stroke-opacity": this.globalAlpha < 1 && String(this.globalAlpha),
      "stroke-linejoin": this.lineJoin !== "miter" && this.lineJoin,
      "stroke-dasharray": this.dashes.length > 0 && this.dashes.join(" "),
    };
  }

  #write(text: string, x: number, y: number, style: Attributes): void {
    if (!text) return;
    const [, weight, size = "10"] = /^(?:(\d+) )?([\d.]+)px/.exec(this.font) ?? [];
    const attributes = {
      x: this.origin.x + x,
      y: this.origin.y + y + Number(size) * (BASELINE_DROPS[this.textBaseline] ?? 0),
      "font-size": size,
      "font-weight": weight,
      "text-anchor": ANCHORS[this.textAlign],
    };
    this.#elements.push(element("text", { ...attributes, ...style }, escapeXml(text)));
  }
}
