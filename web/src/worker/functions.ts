// What `callInWorker` can run.

export * from "../api/index.ts";
export { readTextFile } from "../data/table.ts";
