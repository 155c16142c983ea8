import assert from "node:assert/strict";
import { test } from "node:test";
import { newPage, serveForTests } from "../support/browser.ts";
import { NILE_CSV, NILE_FLOW } from "../support/nile.ts";
import { Project } from "../support/project.ts";
import { workbookOf } from "../support/tables.ts";

const project = await new Project().install();

async function printedBy(program) {
  project.write({ "table.js": `import { readTable, selectColumns } from "filterlab/table";\n${program}` });
  return JSON.parse(await project.run("node", "table.js"));
}

test("filterlab/table reads the Nile from bytes and from a Blob, with no init", async () => {
  const found = await printedBy(`import { readFileSync } from "node:fs";
    const bytes = readFileSync(${JSON.stringify(NILE_CSV)});
    const tables = await Promise.all([bytes, Uint8Array.from(bytes).buffer, new Blob([bytes])].map((file) => readTable(file)));
    const read = tables.map((table) => selectColumns(table, { y: ["volume"], time: "year" }).recording);
    console.log(JSON.stringify(read.map(({ y, time }) => [time.values[0], ...y[0]])));`);
  assert.deepEqual(found, Array(3).fill([1871, ...NILE_FLOW]));
});

test("its refusals are the package's FilterlabError, and name the argument at fault", async () => {
  const found = await printedBy(`import { FilterlabError } from "filterlab";
    const file = new Blob(["a,b\\n1,2\\n3,4\\n"]);
    const table = await readTable(file);
    const calls = [
      () => readTable("data.csv"),
      () => readTable(new Blob([])),
      () => readTable(file, { delimeter: ";" }),
      () => readTable(file, { decimal: "," }),
      () => readTable(file, null),
      () => selectColumns(readTable(file), { y: ["a"] }),
      () => selectColumns(table, { y: "a" }),
      () => selectColumns(table, {}),
      () => selectColumns(table, { y: ["a"] }, { sort: "yes" }),
    ];
    const describe = (error) => (error instanceof FilterlabError ? error.path + " " + error.code : String(error));
    console.log(JSON.stringify(await Promise.all(calls.map((call) => Promise.resolve().then(call).catch(describe)))));`);
  assert.deepEqual(found, [
    "file shape",
    "file empty",
    "delimeter unknown",
    "decimal shape",
    "options shape",
    "table shape",
    "y shape",
    "y missing",
    "sort shape",
  ]);
});

test("a bare module script reads a table and a workbook, and downloads no wasm", async (t) => {
  const script = `import { readTable } from "./node_modules/filterlab/table.js";
    const { columns } = await readTable(new File(["t;level\\n1;2,5\\n2;3,5\\n"], "a.csv"));
    const book = await readTable(new Uint8Array([${workbookOf("<row><c><v>4.5</v></c></row>")}]));
    document.querySelector("output").textContent = [...columns[1].values, ...book.columns[0].values].join(" ");`;
  const html = `<!doctype html><link rel="icon" href="data:,"><output></output><script type="module">${script}</script>`;
  const server = await serveForTests({ folder: project.folder, files: { "index.html": html } });
  const page = await newPage(t);
  await page.goto(server.url);
  assert.equal(await page.locator("output:not(:empty)").textContent(), "2.5 3.5 4.5");
  assert.deepEqual(
    server.requests.filter((name) => name.endsWith(".wasm")),
    [],
  );
});
