// What `callInWorker` can run.

export * from "../api/index.ts";
export { readTableFile } from "../data/table.ts";
