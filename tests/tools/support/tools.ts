import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Project } from "../../support/project.ts";
import { ROOT } from "../../support/server.ts";

export const TOOLS = join(ROOT, "tests/tools/node_modules");
export const PYTHON_TOOLS = join(ROOT, "build/python/bin");

process.env.NEXT_TELEMETRY_DISABLED = "1";

/** A project from which React and Next.js resolve, as it lies below the folder that they are installed in. */
export function projectBesideTools() {
  const project = new Project(join(ROOT, "tests/tools/projects"));
  // Bundlers would otherwise go on up to the lab's settings, which compile JSX for Preact.
  project.write({ "../tsconfig.json": "{}" });
  return project;
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Tries again until `attempt` gives something, for a minute at most. */
export async function eventually(attempt, describe = () => String(attempt)) {
  for (const end = Date.now() + 60_000; Date.now() < end; await setTimeout(200)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${describe()}`);
}

/** Starts a program, in a process group that `stop` ends. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, { detached: true, stdio: ["ignore", "pipe", "pipe"], ...options });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const exited = once(child, "exit");
  return {
    output: () => output,
    async stop() {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid);
      await exited;
    },
  };
}

/** Starts a server whose arguments have `PORT` for its port, and waits until it answers. */
export async function startServer(command, args, options) {
  const port = await freePort();
  const server = start(
    command,
    args.map((arg) => arg.replace("PORT", port)),
    options,
  );
  const url = `http://127.0.0.1:${port}/`;
  try {
    await eventually(() => fetch(url).catch(() => false), server.output);
  } catch (error) {
    await server.stop();
    throw error;
  }
  return { url, stop: server.stop };
}
