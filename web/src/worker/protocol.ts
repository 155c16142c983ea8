import type { loadedModule } from "../api/engine.ts";
import type { Place } from "../api/nonlinear-types.ts";
import type { Words } from "../locales/words.ts";
import type * as api from "./functions.ts";

type Api = typeof api;

/** The functions that a worker has. */
export type Callable = {
  [Name in keyof Api as Api[Name] extends (...args: never[]) => unknown ? Name : never]: Api[Name];
};

export interface Call {
  name: string;
  args: unknown[];
  reportProgress: boolean;
  /** Compiled once by the page, and shared by every worker. */
  engine: ReturnType<typeof loadedModule>;
}

export type Reply =
  | { kind: "progress"; fraction: number }
  | { kind: "result"; value: unknown }
  | { kind: "refusal"; path: string; code: string; text: Words; place?: Place }
  | { kind: "failure"; message: string };
