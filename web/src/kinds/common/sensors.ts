/** Of an H that varies with time, this many rows stand for the rest. */
const SAMPLED_ROWS = 50;

/** Whether a row of a sensor's matrix picks out one quantity, unscaled. */
export function readsOnly(row: unknown, quantity: number): boolean {
  return Array.isArray(row) && row.every((entry, index) => entry === (index === quantity ? 1 : 0));
}

/** For a model that measures y = H x. */
export function measuresThroughH({ H }: { H: unknown }, channel: number, state: number): boolean {
  if (!Array.isArray(H)) return false;
  const matrices = Array.isArray(H[0]?.[0]) ? H.slice(0, SAMPLED_ROWS) : [H];
  return matrices.every((matrix) => readsOnly(matrix?.[channel], state));
}

/** For a model in which each channel is a blurred or noisy copy of the signal of the same number. */
export function measuresOwnSignal(_model: unknown, channel: number, state: number): boolean {
  return channel === state;
}
