import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import { build, type InlineConfig, mergeConfig, type Plugin } from "vite";
import { addCrateLicenses, addWorkerLicenses } from "./licenses.ts";
import { noticeIfNotStarted } from "./page-plugins.ts";
import { inProject } from "./paths.ts";
import { pageConfig } from "./site.ts";

const TYPES: Record<string, string> = { ".js": "text/javascript", ".wasm": "application/wasm" };

/** A page from a disk may fetch nothing, so each asset is a block of base64, made into a blob on first use. */
const ASSET_LOADER = `
const assetUrls = {};
function filterlabAsset(name) {
  const { textContent, dataset } = document.getElementById(name);
  const bytes = () => Uint8Array.from(atob(textContent), (character) => character.charCodeAt(0));
  return (assetUrls[name] ??= URL.createObjectURL(new Blob([bytes()], { type: dataset.type })));
}`;

/** Nothing is downloaded here, so the smaller wasm modules would only add to the file. */
const completeModuleAlone: Plugin = {
  name: "complete-module-alone",
  enforce: "pre",
  load: (id) =>
    id === inProject("web/src/api/modules.ts")
      ? `import { loadedModule } from "./engine.ts";
        import { init } from "./init.ts";
        export const loadFor = () => init();
        export const isLoadedFor = () => loadedModule() !== undefined;`
      : null,
};

export async function buildOffline(): Promise<void> {
  const folder = inProject("build/offline");
  await build(
    mergeConfig(pageConfig, {
      mode: "offline",
      plugins: [completeModuleAlone, noticeIfNotStarted("inline")],
      experimental: { renderBuiltUrl: (name, { hostType }) => assetAddress(name, hostType) },
      build: {
        outDir: folder,
        assetsDir: "",
        modulePreload: false,
        chunkSizeWarningLimit: Number.POSITIVE_INFINITY,
        license: { fileName: "licenses.md" },
        rolldownOptions: { output: { codeSplitting: false, entryFileNames: "page.js" } },
      },
    } satisfies InlineConfig),
  );
  addWorkerLicenses(`${folder}/licenses.md`);
  addCrateLicenses(`${folder}/licenses.md`);
  const read = (name: string): Buffer => readFileSync(`${folder}/${name}`);

  const assets = readdirSync(folder)
    .filter((name) => !["index.html", "page.js", "licenses.md"].includes(name))
    .map((name) => {
      const type = TYPES[extname(name)] ?? "application/octet-stream";
      return `<script type="text/plain" id="${name}" data-type="${type}">${read(name).toString("base64")}</script>`;
    });
  // Either sequence would change where the HTML parser ends the script.
  const code = String(read("page.js")).replace(/<(?=\/?script|!--)/gi, "\\x3C");
  const inline = [
    `<!--\n${String(read("licenses.md")).replaceAll("--", "- ")}\n-->`,
    ...assets,
    `<script>${ASSET_LOADER}</script>`,
    `<script type="module">${code}</script>`,
  ];
  const html = String(read("index.html")).replace(/<script type="module"[^>]*><\/script>/, () =>
    inline.join("\n"),
  );
  writeFileSync(inProject("dist/filterlab-offline.html"), html);
}

function assetAddress(name: string, hostType: string): string | { runtime: string } {
  return hostType === "js" ? { runtime: `filterlabAsset(${JSON.stringify(name)})` } : name;
}
