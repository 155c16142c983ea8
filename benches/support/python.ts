import { spawnSync } from "node:child_process";

/** The JSON that a script of this folder prints. If it cannot run, as without its packages, this says why. */
export function fromPython<Result>(script: string, args: string[] = []): Result | undefined {
  const python = spawnSync("python3", [`benches/support/${script}`, ...args], {
    // Idle threads of the linear algebra would count as the peer's time.
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    maxBuffer: 1 << 28,
    encoding: "utf8",
  });
  if (python.status === 0) return JSON.parse(python.stdout);
  console.log(`${script} is left out: ${python.error ?? python.stderr.trim().split("\n").at(-1)}`);
  return undefined;
}
