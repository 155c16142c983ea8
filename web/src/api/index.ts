export * from "./design.ts";
export * from "./diagnostics.ts";
export { FilterlabError } from "./error.ts";
export * from "./fit.ts";
export type * from "./learning-types.ts";
export type * from "./polynomial-types.ts";
export type * from "./types.ts";
