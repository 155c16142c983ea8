// The table reader beside Papa Parse, which only splits and converts. Each read has a process of its own.

import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Papa from "papaparse";
import { readTable } from "../web/src/data/table.ts";

const COLUMNS = 10;

const READERS = {
  filterlab: (bytes) => readTable(bytes).lines.length,
  "Papa Parse": (bytes) =>
    Papa.parse(bytes.toString(), { dynamicTyping: true, skipEmptyLines: true }).data.length - 1,
};

function writeTable(file, rows) {
  const output = openSync(file, "w");
  const line = (cell) => `${Array.from({ length: COLUMNS }, (_, column) => cell(column)).join(",")}\n`;
  writeSync(
    output,
    line((column) => `c${column}`),
  );
  for (let start = 0; start < rows; start += 1000) {
    const block = Array.from({ length: 1000 }, (_, row) =>
      line((column) => (99 * Math.sin((start + row) * (column + 1))).toFixed(6)),
    );
    writeSync(output, block.join(""));
  }
  closeSync(output);
}

function measure(reader, file) {
  const started = process.cpuUsage();
  const rows = READERS[reader](readFileSync(file));
  const { user, system } = process.cpuUsage(started);
  return { rows, seconds: (user + system) / 1e6, megabytes: process.resourceUsage().maxRSS / 1000 };
}

function compare() {
  const folder = mkdtempSync(join(tmpdir(), "filterlab-"));
  const file = join(folder, "table.csv");
  const results = [1e4, 1e5, 1e6].flatMap((rows) => {
    writeTable(file, rows);
    return Object.keys(READERS).map((reader) => {
      const found = JSON.parse(
        String(execFileSync(process.execPath, [...process.execArgv, process.argv[1], reader, file])),
      );
      if (found.rows !== rows) throw new Error(`${reader} read ${found.rows} rows of ${rows}`);
      const microseconds = Number(((1e6 * found.seconds) / rows).toPrecision(2));
      return {
        rows,
        "file, MB": Math.round(statSync(file).size / 1e6),
        reader,
        "CPU µs a row": microseconds,
        "peak MB": Math.round(found.megabytes),
      };
    });
  });
  rmSync(folder, { recursive: true });
  console.log(`\nReading a table of ${COLUMNS} columns`);
  console.table(results);
}

const [reader, file] = process.argv.slice(2);
if (reader) console.log(JSON.stringify(measure(reader, file)));
else compare();
