import { existsSync } from "node:fs";
import { join } from "node:path";
import { refusal } from "../data/refusal.ts";
import { cliWords } from "../locales/cli.ts";
import type { Arguments, Flags } from "./arguments.ts";
import { type SiteServer, serveSite } from "./server.ts";
import type { Terminal } from "./terminal.ts";

export const SERVE_FLAGS: Flags = { port: "value" };
export const DEFAULT_PORT = 8600;

export async function serve(folder: string, args: Arguments, terminal: Terminal): Promise<void> {
  args.allowPositionals(0);
  const chosen = args.whole("port", 0, 65535);
  if (!existsSync(join(folder, "index.html")))
    throw refusal("site", "unreadable", cliWords.noSite, { folder });
  // The site is public, and a page on another origin needs this header to load embed.js.
  const headers = (): Record<string, string> => ({ "access-control-allow-origin": "*" });
  const listen = (port: number): Promise<SiteServer> => serveSite(folder, { port, headers });
  const { url } = await listen(chosen ?? DEFAULT_PORT).catch((error: NodeJS.ErrnoException) => {
    if (chosen === undefined) return listen(0);
    throw refusal("port", "port", cliWords.portRefused, { port: chosen, cause: error.code ?? error.message });
  });
  terminal.print(cliWords.serving, { url });
}
