import type { Words } from "../locales/words.ts";
import type { Place } from "./nonlinear-types.ts";

/** A refused call. `message` is in English; `text` has it in every language. */
export class FilterlabError extends Error {
  override readonly name = "FilterlabError";
  /** The field at fault, such as `"R"`, `"signal.A"` or `"y"`. */
  readonly path: string;
  /** A stable name for the class of fault, such as `"shape"` or `"limit"`. */
  readonly code: string;
  readonly text: Words;
  /** Where, if the field holds formulas. */
  declare readonly place?: Place;

  constructor(path: string, code: string, text: Words, place?: Place) {
    super(text.en);
    this.path = path;
    this.code = code;
    this.text = text;
    if (place) this.place = place;
  }
}
