import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build, type Plugin } from "vite";
import { addCrateLicenses } from "./licenses.ts";
import { inProject } from "./paths.ts";

const PACKAGE = "dist/package";

/** The package's files lie beside its manifest, with the site that `filterlab serve` serves. */
export async function buildPackage(): Promise<void> {
  rmSync(inProject(PACKAGE), { recursive: true, force: true });
  await bundle("index", "web/src/api/index.ts");
  await bundle("table", "web/src/table.ts");
  await bundle("cli", "web/src/cli/main.ts");
  chmodSync(inProject(PACKAGE, "cli.js"), 0o755);
  addCrateLicenses(inProject(PACKAGE, "third-party-licenses.md"));
  declareTypes();
  cpSync(inProject("web/wasm/filterlab_bg.wasm"), inProject(PACKAGE, "filterlab_bg.wasm"));
  addBundlerEntry();
  cpSync(inProject("dist/site"), inProject(PACKAGE, "site"), { recursive: true });
  for (const name of ["README.md", "LICENSE-APACHE", "LICENSE-MIT"]) {
    if (existsSync(inProject(name))) cpSync(inProject(name), inProject(PACKAGE, name));
  }
  writeFileSync(inProject(PACKAGE, "package.json"), `${JSON.stringify(manifest(), null, 2)}\n`);
}

function addBundlerEntry(): void {
  cpSync(inProject("web/src/api/bundler.js"), inProject(PACKAGE, "bundler.js"));
  const copy = gzipSync(readFileSync(inProject("web/wasm/filterlab_bg.wasm")), { level: 9 }).toString(
    "base64",
  );
  const note = "// filterlab_bg.wasm, gzipped, in base64. bundler.js says why.";
  writeFileSync(inProject(PACKAGE, "wasm-copy.js"), `${note}\nexport default "${copy}";\n`);
}

export function packTarball(): void {
  const options = { cwd: inProject(PACKAGE), encoding: "utf8" } as const;
  const name = execFileSync("npm", ["pack", "--silent", "--pack-destination", ".."], options).trim();
  renameSync(inProject("dist", name), inProject("dist/filterlab.tgz"));
}

/** The project's own manifest serves an install from git. This is the same, seen from inside the folder. */
function manifest(): object {
  const text = readFileSync(inProject("package.json"), "utf8").replaceAll(`${PACKAGE}/`, "");
  const { devDependencies: _tools, scripts: _scripts, files: _files, ...fields } = JSON.parse(text);
  return fields;
}

/** Leaves the wasm's address for the user's bundler or runtime to resolve, beside the module. */
const wasmBesideModule: Plugin = {
  name: "wasm-beside-module",
  enforce: "pre",
  transform: (code) => code.replace('"../../wasm/filterlab_bg.wasm"', '"./filterlab_bg.wasm"'),
};

/** Takes `FilterlabError` from the main entry, so that one `instanceof` catches the refusals of both. */
const sharedError: Plugin = {
  name: "shared-error",
  enforce: "pre",
  resolveId: (source) => (source.endsWith("/api/error.ts") ? { id: "./index.js", external: true } : null),
};

/**
 * An entry imports nothing but Node's modules and the files beside it, so it works as a bare module script.
 * Each is one file, except that `table` and `cli` load the readers of rarer formats when they meet one.
 */
async function bundle(name: "index" | "table" | "cli", entry: string): Promise<void> {
  const isCommand = name === "cli";
  const isTable = name === "table";
  await build({
    configFile: false,
    root: inProject("web"),
    logLevel: "warn",
    plugins: [wasmBesideModule, isTable && sharedError],
    ssr: { noExternal: true },
    build: {
      ssr: true,
      target: "es2022",
      outDir: inProject(PACKAGE),
      emptyOutDir: false,
      license: isCommand && { fileName: "third-party-licenses.md" },
      rolldownOptions: {
        input: { [name]: inProject(entry) },
        platform: isCommand ? "node" : "neutral",
        output: {
          codeSplitting: name !== "index",
          chunkFileNames: `${name}-[name].js`,
          postBanner: isCommand ? "#!/usr/bin/env node" : "",
        },
      },
    },
  });
}

function declareTypes(): void {
  execFileSync(inProject("node_modules/.bin/tsc"), ["-p", inProject("web/tsconfig.package.json")], {
    stdio: "inherit",
  });
}
