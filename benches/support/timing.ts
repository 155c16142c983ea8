/** Milliseconds. */
const WARM_UP = 400;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** The median of the rounds' ratios. A busy spell slows both sides of a round alike. */
export function medianRatio(above: readonly number[], below: readonly number[]): number {
  return median(above.map((time, round) => time / (below[round] ?? Number.NaN)));
}

/** The milliseconds for which this process has had a processor. Waiting for one does not count. */
export function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The milliseconds of each task in each round. The tasks take turns. */
export function timeInTurns<Name extends string>(
  tasks: Record<Name, () => unknown>,
  rounds: number,
  now: () => number = () => performance.now(),
): Record<Name, number[]> {
  const entries = Object.entries<() => unknown>(tasks).map(([name, task]) => ({
    name,
    task,
    times: [] as number[],
  }));
  // The engine compiles its optimised code in the background, and only once a function has run for a while.
  const warm = performance.now() + WARM_UP;
  for (let round = 0; round < 2 || performance.now() < warm; round++) {
    for (const { task } of entries) task();
  }
  for (let round = 0; round < rounds; round++) {
    for (const { task, times } of entries) {
      const start = now();
      task();
      times.push(now() - start);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, times])) as Record<Name, number[]>;
}

/** The median milliseconds of each task. */
export function medianTimes<Name extends string>(
  tasks: Record<Name, () => unknown>,
  rounds = 9,
): Record<Name, number> {
  const times = Object.entries<number[]>(timeInTurns(tasks, rounds));
  return Object.fromEntries(times.map(([name, each]) => [name, median(each)])) as Record<Name, number>;
}

export function figure(value: number): number {
  return Number(value.toPrecision(3));
}

/** The processor time that this process has used. Other work on the machine hardly adds to it. */
export function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
