import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";

export const logPath = (name) => fileURLToPath(new URL(`../fixtures/logs/${name}`, import.meta.url));
export const logBytes = (name) => readFileSync(logPath(name));

/** For each file of `fixtures/logs`: the command's flags, and the values that the measured column holds. */
export const LOGS = JSON.parse(String(logBytes("expected.json")));

const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** The least workbook that has one sheet with these rows, given as XML. Style 1 is a date. */
export function workbookOf(rows, level: 0 | 6 = 6) {
  const files = {
    "xl/workbook.xml": `<workbook xmlns:r="${RELATION}"><sheets><sheet name="Log" r:id="a"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="${RELATION}/worksheet" Target="s.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    "xl/s.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  };
  const entries = Object.entries(files).map(([path, text]) => [path, strToU8(text)]);
  return zipSync(Object.fromEntries(entries), { level, mtime: "2024-01-01" });
}
