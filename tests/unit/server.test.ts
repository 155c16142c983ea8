import assert from "node:assert/strict";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { serveSite } from "../../web/src/cli/server.ts";
import { Project } from "../support/project.ts";

const project = new Project();
project.write({
  "site/index.html": "home",
  "site/assets/a b.wasm": "module",
  "site/.hidden": "outside",
  "site-beside/page.txt": "outside",
  "outside.txt": "outside",
});
symlinkSync(join(project.folder, "site-beside"), join(project.folder, "site/link"));
const server = await serveSite(join(project.folder, "site"));
after(() => server.close());

/** Sends the path as it is written; `fetch` would tidy it first. */
async function get(path, options = {}) {
  const [response] = await once(request(server.url, { path, ...options }).end(), "response");
  const body = (await response.toArray()).join("");
  return { status: response.statusCode, type: response.headers["content-type"], body };
}

test("the server gives the site's files with their types, on loopback", async () => {
  assert.match(server.url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  assert.deepEqual(await get("/?lang=zh"), { status: 200, type: "text/html; charset=utf-8", body: "home" });
  assert.deepEqual(await get("/assets/a%20b.wasm"), {
    status: 200,
    type: "application/wasm",
    body: "module",
  });
  assert.equal((await get("/", { method: "HEAD" })).body, "");
});

test("the server gives nothing outside the site", async () => {
  const outside = ["/../outside.txt", "/%2e%2e/outside.txt", "/..%2foutside.txt", "/..%5coutside.txt"];
  const others = [
    "/link/page.txt",
    "/.hidden",
    `/${project.folder}/outside.txt`,
    "/assets/",
    "/%00",
    "/%e0%a4",
  ];
  for (const path of [...outside, ...others]) assert.equal((await get(path)).status, 404, path);
});

test("the server refuses to be written to, or called by another name", async () => {
  assert.equal((await get("/", { method: "PUT" })).status, 405);
  assert.equal((await get("/", { headers: { host: "lab.example" } })).status, 403);
  assert.equal((await get("/", { headers: { host: "localhost:8600" } })).status, 200);
});
