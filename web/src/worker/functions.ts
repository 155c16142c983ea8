// What `callInWorker` can run.

export * from "../api/index.ts";
export { readTable } from "../data/table.ts";
