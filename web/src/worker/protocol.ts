import type { loadedModule } from "../api/engine.ts";
import type { Place } from "../api/nonlinear-types.ts";
import type { Words } from "../locales/words.ts";
import type * as api from "./functions.ts";

type Api = typeof api;

/** The functions that a worker has. */
export type Callable = {
  [Name in keyof Api as Api[Name] extends (...args: never[]) => unknown ? Name : never]: Api[Name];
};

/** A function's arguments as the page gives them: a file may stand for bytes. */
export type Given<Args extends unknown[]> = {
  [Index in keyof Args]: Args[Index] extends Uint8Array ? Blob | Uint8Array : Args[Index];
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
