// Run by build-wasm.sh:  node --import tsx scripts/wasm-factory.ts FOLDER/NAME BUILD
//
// wasm-bindgen's NAME.js can serve one instance of the module, for ever. This writes the same code inside a
// function, as NAME-factory.js, so that web/src/api/instance.ts can start a fresh instance when it needs one.
// It also marks NAME_bg.wasm with BUILD, so that the file of another version is told from the right one.

import { appendFileSync, readFileSync, writeFileSync } from "node:fs";

const [path, build = ""] = process.argv.slice(2);
const glue = readFileSync(`${path}.js`, "utf8");
const names = [...glue.matchAll(/^export (?:class|function) (\w+)/gm)].map(([, name]) => name);
const needed = new Set([...glue.matchAll(/\bwasm\.(\w+)/g)].map(([, name]) => name));

for (const helper of ["__wbg_get_imports()", "__wbg_finalize_init(instance, module)"]) {
  if (!glue.includes(`function ${helper}`)) throw new Error(`wasm-bindgen no longer writes ${helper}.`);
}

writeFileSync(
  `${path}-factory.js`,
  `export const glue = {
build: "${build}",
exports: ${JSON.stringify([...needed, "__stack_pointer"])},
create() {
${glue.replace(/^export \{.*$/m, "").replace(/^export /gm, "")}
return {
    imports: __wbg_get_imports(),
    attach(exports) {
        __wbg_finalize_init({ exports });
        return { ${names.join(", ")} };
    },
};
},
};
`,
);
writeFileSync(`${path}-factory.d.ts`, 'export const glue: import("../src/api/instance.ts").Glue;\n');

// A custom section is a zero, its size, and its name after the name's length. Sizes below 128 take one byte.
const content = Buffer.from(`\x09filterlab${build}`);
appendFileSync(`${path}_bg.wasm`, Buffer.concat([Buffer.from([0, content.length]), content]));
