import type { Words } from "../locales/words.ts";
import { listLines, NAMED_LINES, type Place } from "./garbled.ts";
import { quoteRow } from "./refusal.ts";

/** How often something happened, and the first rows in which it did. */
export class Tally<Row extends Required<Place>> {
  count = 0;
  readonly rows: Row[] = [];

  add(row: Row): void {
    if (this.count++ < 2 * NAMED_LINES) this.rows.push(row);
  }

  /** Forgets the rows below `line`, which were a footer. */
  endAt(line: number): void {
    while ((this.rows.at(-1)?.line ?? 0) > line) {
      this.rows.pop();
      this.count -= 1;
    }
    if (this.rows.length === 0) this.count = 0;
  }

  get lines(): Words {
    return listLines(this.rows, this.count);
  }

  get values(): { count: number; line: number; text: string } {
    return { count: this.count, ...quoteRow(this.rows[0]) };
  }
}
