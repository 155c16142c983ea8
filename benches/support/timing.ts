/** The median milliseconds of each task. The tasks take turns, so that a busy spell slows them alike. */
export function medianTimes<Name extends string>(
  tasks: Record<Name, () => unknown>,
  rounds = 9,
): Record<Name, number> {
  const entries = Object.entries<() => unknown>(tasks).map(([name, task]) => ({
    name,
    task,
    times: [] as number[],
  }));
  // Two rounds let the engine compile its optimised code.
  for (let round = -2; round < rounds; round++) {
    for (const { task, times } of entries) {
      const start = performance.now();
      task();
      if (round >= 0) times.push(performance.now() - start);
    }
  }
  const medians = entries.map(({ name, times }) => [name, times.sort((a, b) => a - b)[rounds >> 1]]);
  return Object.fromEntries(medians);
}

export function figure(value: number): number {
  return Number(value.toPrecision(3));
}
