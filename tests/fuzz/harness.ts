import assert from "node:assert/strict";
import { inspect } from "node:util";
import { runInThisContext } from "node:vm";
import fc from "fast-check";
import { FilterlabError } from "../../web/src/api/error.ts";

/** Every case is small, so one that takes this long is hanging, even on a busy machine. */
const DEADLINE_MS = 30_000;

export interface Target<Case = unknown> {
  cases: fc.Arbitrary<Case>;
  /** Throws on a fault. Returns whether the case was accepted, rather than refused. */
  check(input: Case): boolean;
}

/** The result of `work`, or undefined if it was properly refused. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FilterlabError) || error.code === "internal") throw error;
    assert.ok(error.path, `a refusal has no path: ${error.message}`);
    assert.match(error.text.zh, /[\u4e00-\u9fff]/, `a refusal has no Chinese: ${error.message}`);
    return undefined;
  }
}

/** Runs seeded cases, and gives the shortest case of each different fault. */
export function fuzz({ cases, check }: Target, runs: number, seed: number) {
  const faults = new Map<string, string>();
  let accepted = 0;
  for (const input of fc.sample(cases, { numRuns: runs, seed })) {
    try {
      // Only a script's timeout can interrupt a loop in wasm.
      Object.assign(globalThis, { fuzzCase: () => check(input) });
      accepted += Number(runInThisContext("fuzzCase()", { timeout: DEADLINE_MS, displayErrors: false }));
    } catch (error) {
      const [fault] = error.message.split("\n");
      const shown = inspect(input, { depth: null, breakLength: Number.POSITIVE_INFINITY, compact: true });
      if (shown.length < (faults.get(fault)?.length ?? Number.POSITIVE_INFINITY)) faults.set(fault, shown);
    }
  }
  return { accepted, faults: [...faults].map(([fault, shown]) => `${fault}\n  ${shown}`) };
}
