import { CRATE_LIMITS } from "../kinds/common/limits.ts";

/** The largest input that is read. Each is checked before memory is set aside for it. */
export const LIMITS = {
  /** For a workbook, this also limits the parts that are read, once unpacked. */
  tableBytes: 500e6,
  rows: 10e6,
  columns: 2000,
  /** Rows times columns. A cell takes 8 bytes. */
  cells: 100e6,
  lineLength: 1e6,
  jsonBytes: 200e6,
  jsonDepth: 64,
  xmlDepth: 64,
  matrixSide: CRATE_LIMITS.states,
} as const;
