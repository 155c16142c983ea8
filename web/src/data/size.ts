import { tableWords } from "../locales/table.ts";
import { LIMITS } from "./limits.ts";
import { refusal } from "./refusal.ts";

export function checkWidth(count: number): void {
  if (count <= LIMITS.columns) return;
  throw refusal("file", "limit", tableWords.tooManyColumns, { count, limit: LIMITS.columns });
}

export function checkTableSize(rows: number, columns: number): void {
  checkWidth(columns);
  if (rows > LIMITS.rows) throw refusal("file", "limit", tableWords.tooManyRows, { limit: LIMITS.rows });
  if (rows * columns <= LIMITS.cells) return;
  throw refusal("file", "limit", tableWords.tooManyCellsInAll, { rows, columns, limit: LIMITS.cells });
}
