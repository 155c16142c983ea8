import { createReadStream } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";

const LOOPBACK = "127.0.0.1";
/** Another name means that a foreign site has pointed its own domain at this machine. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|\[::1\]|([\w-]+\.)*localhost)(:\d+)?$/i;

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".csv": "text/csv; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".ico": "image/x-icon",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".md": "text/plain; charset=utf-8",
  ".mjs": "text/javascript; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

export interface ServerOptions {
  /** 0, the default, takes any free port. */
  port?: number;
  /** The path under which the site appears, with a slash at each end. */
  base?: string;
  /** Added to every response, over the server's own. */
  headers?: (path: string) => Record<string, string>;
}

export interface SiteServer {
  /** Ends with a slash. */
  url: string;
  close(): Promise<void>;
}

interface Target {
  file: string;
  size: number;
}

/** The file that `path` names, if it lies inside `root` once links are followed. */
async function findFile(root: string, path: string): Promise<Target | undefined> {
  try {
    const parts = decodeURIComponent(path).split(/[/\\]/);
    if (parts.some((part) => part.startsWith("."))) return undefined;
    const file = await realpath(join(root, ...parts, parts.at(-1) === "" ? "index.html" : ""));
    if (!file.startsWith(root + sep)) return undefined;
    const status = await stat(file);
    return status.isFile() ? { file, size: status.size } : undefined;
  } catch {
    return undefined;
  }
}

async function respond(
  root: string,
  { base = "/", headers }: ServerOptions,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const [path = ""] = (request.url ?? "").split("?");
  const refuse = (status: number, extra: Record<string, string> = {}): void => {
    response.writeHead(status, { "content-type": "text/plain", ...extra }).end(`${status}\n`);
  };
  if (!LOOPBACK_HOST.test(request.headers.host ?? "")) return refuse(403);
  if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, { allow: "GET, HEAD" });
  const target = path.startsWith(base) ? await findFile(root, path.slice(base.length)) : undefined;
  if (!target) return refuse(404);

  response.setHeader("content-type", CONTENT_TYPES[extname(target.file)] ?? "application/octet-stream");
  response.setHeader("content-length", target.size);
  response.setHeader("cache-control", "no-cache");
  response.setHeader("x-content-type-options", "nosniff");
  response.writeHead(200, headers?.(path));
  if (request.method === "HEAD") response.end();
  else await pipeline(createReadStream(target.file), response);
}

/** Serves the files of `folder` to this machine alone. */
export async function serveSite(folder: string, options: ServerOptions = {}): Promise<SiteServer> {
  const root = await realpath(folder);
  const server = createServer((request, response) => {
    respond(root, options, request, response).catch(() => response.destroy());
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", reject).listen(options.port ?? 0, LOOPBACK, resolve);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${options.base ?? "/"}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve()).closeAllConnections();
      }),
  };
}
