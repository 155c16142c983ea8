import { writeFileSync } from "node:fs";
import { toJsonSchema } from "@valibot/to-json-schema";
import type { GenericSchema } from "valibot";
import { build, type InlineConfig, mergeConfig } from "vite";
import { lessonSchema } from "../../web/src/lessons/schema.ts";
import { scenarioSchema } from "../../web/src/scenario/schema.ts";
import { addCrateLicenses, addWorkerLicenses } from "./licenses.ts";
import { noticeIfNotStarted, uPlotInAnyLanguage } from "./page-plugins.ts";
import { inProject } from "./paths.ts";

/** What the site and the offline file have in common. */
export const pageConfig: InlineConfig = {
  configFile: false,
  root: inProject("web"),
  base: "./",
  logLevel: "warn",
  plugins: [uPlotInAnyLanguage],
  // Classic workers start from a blob on any origin, a file's included. Module workers do not.
  worker: { format: "iife" },
  build: {
    target: "es2022",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
  },
};

export async function buildSite(): Promise<void> {
  await build(
    mergeConfig(pageConfig, {
      plugins: [noticeIfNotStarted("file")],
      build: {
        outDir: inProject("dist/site"),
        license: { fileName: "third-party-licenses.md" },
        rolldownOptions: {
          input: { index: inProject("web/index.html"), embed: inProject("web/src/embed.ts") },
          output: {
            entryFileNames: ({ name }) => (name === "embed" ? "embed.js" : "assets/[name]-[hash].js"),
          },
        },
      },
    } satisfies InlineConfig),
  );
  addWorkerLicenses(inProject("dist/site/third-party-licenses.md"));
  addCrateLicenses(inProject("dist/site/third-party-licenses.md"));
  publishSchema("scenario", scenarioSchema);
  publishSchema("lesson", lessonSchema);
}

function publishSchema(name: string, schema: GenericSchema): void {
  // JSON has no infinite numbers, so that check needs no counterpart.
  const converted = toJsonSchema(schema, { ignoreActions: ["finite"] });
  const published = {
    title: `A filterlab ${name}`,
    ...converted,
    properties: { $schema: { type: "string" }, ...converted.properties },
  };
  writeFileSync(inProject(`dist/site/${name}.schema.json`), `${JSON.stringify(published, null, 2)}\n`);
}
