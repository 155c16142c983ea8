/// <reference path="./saxen.d.ts" />
import { Parser } from "saxen";
import { tableWords } from "../../locales/table.ts";
import { LIMITS } from "../limits.ts";
import { excerpt, refusal } from "../refusal.ts";

/** An element's attribute by its name, without any namespace prefix. */
export type Attribute = (name: string) => string | undefined;

export interface XmlHandlers {
  open?(name: string, attribute: Attribute): void;
  /** `text` is what stands between the element's end and the tag before it. */
  close?(name: string, text: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Reads XML a piece at a time, so that no document is ever whole in memory. It expands no declared entity. */
export class XmlReader {
  readonly #parser = new Parser();
  #text = "";
  #depth = 0;
  /** Characters since the last tag. The parser holds them until the next one. */
  #pending = 0;

  constructor({ open, close }: XmlHandlers) {
    this.#parser
      .on("openTag", (name, attributes, decode) => {
        [this.#text, this.#pending] = ["", 0];
        if (++this.#depth > LIMITS.xmlDepth)
          throw refusal("file", "limit", tableWords.xmlTooDeep, { limit: LIMITS.xmlDepth });
        open?.(localName(name), (wanted) => {
          const all = attributes() || {};
          const key = wanted in all ? wanted : Object.keys(all).find((key) => localName(key) === wanted);
          return key && decode(all[key] ?? "");
        });
      })
      .on("closeTag", (name) => {
        close?.(localName(name), this.#text);
        [this.#text, this.#pending] = ["", 0];
        this.#depth -= 1;
      })
      .on("text", (text, decode) => {
        this.#text += decode(text);
      })
      .on("cdata", (text) => {
        this.#text += text;
      })
      .on("error", (error) => {
        throw refusal("file", "syntax", tableWords.badXml, { cause: excerpt(error.message) });
      });
  }

  write(piece: string): void {
    if (this.#pending > LIMITS.lineLength)
      throw refusal("file", "limit", tableWords.xmlTextTooLong, { limit: LIMITS.lineLength });
    this.#pending += piece.length;
    this.#parser.write(piece);
  }

  /** Refuses a document that stops short. */
  end(): void {
    this.#parser.end();
  }
}
