import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const SITE = join(ROOT, "dist/site");

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".wasm": "application/wasm",
};

export interface ServeOptions {
  /** The folder to serve; the built site by default. */
  folder?: string;
  /** Files by name, served beside the folder's. They can be added while the server runs. */
  files?: Record<string, string>;
  headers?: Record<string, string>;
  /** Content types by extension, in place of the right ones. */
  types?: Record<string, string>;
}

export interface Server {
  /** Ends in a slash. */
  url: string;
  /** The names asked for so far. */
  requests: string[];
  close(): Promise<void>;
}

/** A plain static host on loopback, under a sub-path. */
export async function serve(options: ServeOptions = {}): Promise<Server> {
  const base = "/course/week-3/";
  const requests: string[] = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    if (pathname === "/favicon.ico") return void response.writeHead(204).end();
    if (!pathname.startsWith(base)) return void response.writeHead(404).end();
    const name = pathname.slice(base.length) || "index.html";
    requests.push(name);
    const body =
      options.files?.[name] ?? (await readFile(join(options.folder ?? SITE, name)).catch(() => null));
    if (body === null) return void response.writeHead(404, options.headers).end();
    const type = { ...TYPES, ...options.types }[extname(name)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, ...options.headers }).end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    requests,
    close: () => {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
