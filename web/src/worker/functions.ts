// What `callInWorker` can run.

export { viewFilter } from "../api/equations.ts";
export * from "../api/index.ts";
export { initModule } from "../api/init-module.ts";
