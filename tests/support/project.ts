import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { promisify } from "node:util";
import { NILE_FLOW, NILE_MODEL } from "./nile.ts";
import { ROOT } from "./server.ts";

const folders: string[] = [];
after(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder outside the checkout, as a user would start from. */
export class Project {
  readonly folder: string;

  constructor(parent = tmpdir()) {
    mkdirSync(parent, { recursive: true });
    this.folder = realpathSync(mkdtempSync(join(parent, "filterlab-")));
    folders.push(this.folder);
  }

  write(files: Record<string, string>) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true });
      writeFileSync(join(this.folder, name), text);
    }
  }

  /** The command's standard output. It rejects, with both outputs, if the command fails. */
  async run(command: string, ...args: string[]) {
    try {
      return (await promisify(execFile)(command, args, { cwd: this.folder, maxBuffer: 1e8 })).stdout;
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`);
    }
  }

  async install(source = join(ROOT, "dist/filterlab.tgz")) {
    this.write({ "package.json": '{ "private": true, "type": "module" }' });
    await this.run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
    return this;
  }
}

/** A module that filters the Nile, and leaves the result in `level`. */
export function nileProgram(specifier = "filterlab") {
  return `import { estimate, init } from "${specifier}";
await init();
const { x } = estimate(${JSON.stringify(NILE_MODEL)}, { y: [${JSON.stringify(NILE_FLOW)}] });
const level = JSON.stringify(Array.from(x[0]));
`;
}
