// The parts of an .xlsx workbook that its sheets share (ECMA-376, SpreadsheetML).

import { getFormatDateInfo } from "numfmt";
import { fileWords } from "../../locales/files.ts";
import { refusal } from "../refusal.ts";
import type { ValueKind } from "../types.ts";
import type { Archive } from "./archive.ts";

/** Text beyond this is no name or value, and one shared string may stand in millions of cells. */
export const LONGEST_TEXT = 200;
/** The ranges of the formats that a workbook gives by number alone, the East Asian ones included. */
const BUILT_IN: [from: number, to: number, ValueKind][] = [
  [14, 17, "date"],
  [18, 21, "clock"],
  [22, 22, "date"],
  [27, 31, "date"],
  [32, 35, "clock"],
  [36, 36, "date"],
  [45, 47, "clock"],
  [50, 54, "date"],
  [55, 56, "clock"],
  [57, 58, "date"],
];

export interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  /** Cells give their text as an index into this list. */
  strings: string[];
  /** What a number means under each style: a date is a number of days, and only its format says so. */
  styles: ValueKind[];
  /** Whether days count from 1904, as on old Macs, and not from 1900. */
  from1904: boolean;
}

interface Relation {
  /** The last word of its type, such as "worksheet". */
  type: string;
  path: string;
}

/** The files that the file `folder + name` refers to, by their ids. */
function readRelations(archive: Archive, folder: string, name: string): Map<string, Relation> {
  const relations = new Map<string, Relation>();
  archive.read(`${folder}_rels/${name}.rels`, {
    open(element, attribute) {
      if (element !== "Relationship") return;
      const target = attribute("Target") ?? "";
      const path = target.startsWith("/") ? target.slice(1) : folder + target.replace(/^\.\//, "");
      relations.set(attribute("Id") ?? "", { type: attribute("Type")?.split("/").at(-1) ?? "", path });
    },
  });
  return relations;
}

function pathOf(relations: Map<string, Relation>, wanted: string): string | undefined {
  return [...relations.values()].find(({ type }) => type === wanted)?.path;
}

function readStrings(archive: Archive, path: string): string[] {
  const strings: string[] = [];
  let [text, phonetic] = ["", false];
  archive.read(path, {
    open(element) {
      if (element === "si") text = "";
      if (element === "rPh") phonetic = true;
    },
    close(element, content) {
      if (element === "t" && !phonetic) text = (text + content).slice(0, LONGEST_TEXT);
      if (element === "rPh") phonetic = false;
      if (element === "si") strings.push(text);
    },
  });
  return strings;
}

function kindOfPattern(pattern: string): ValueKind {
  const { type } = getFormatDateInfo(pattern.slice(0, 255));
  return type === "none" ? "number" : type === "time" ? "clock" : "date";
}

function readStyles(archive: Archive, path: string): ValueKind[] {
  const own = new Map<number, ValueKind>();
  const styles: ValueKind[] = [];
  let list = "";
  archive.read(path, {
    open(element, attribute) {
      if (["numFmts", "cellXfs", "cellStyleXfs", "dxfs"].includes(element)) list = element;
      const id = Number(attribute("numFmtId"));
      if (element === "numFmt" && list === "numFmts")
        own.set(id, kindOfPattern(attribute("formatCode") ?? ""));
      if (element === "xf" && list === "cellXfs")
        styles.push(own.get(id) ?? BUILT_IN.find(([from, to]) => id >= from && id <= to)?.[2] ?? "number");
    },
  });
  return styles;
}

export function openWorkbook(archive: Archive): Workbook {
  const path = pathOf(readRelations(archive, "", ""), "officeDocument") ?? "xl/workbook.xml";
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const relations = readRelations(archive, folder, path.slice(folder.length));
  const sheets: Sheet[] = [];
  let from1904 = false;
  if (path.endsWith(".xml") && pathOf(relations, "worksheet")) {
    archive.read(path, {
      open(element, attribute) {
        if (element === "workbookPr") from1904 ||= ["1", "true"].includes(attribute("date1904") ?? "");
        const relation = element === "sheet" ? relations.get(attribute("id") ?? "") : undefined;
        if (relation?.type !== "worksheet") return;
        const hidden = (attribute("state") ?? "visible") !== "visible";
        sheets.push({ name: attribute("name") ?? "", path: relation.path, hidden });
      },
    });
  }
  if (sheets.length === 0) throw refusal("file", "format", fileWords.workbook);
  return {
    sheets,
    strings: readStrings(archive, pathOf(relations, "sharedStrings") ?? `${folder}sharedStrings.xml`),
    styles: readStyles(archive, pathOf(relations, "styles") ?? `${folder}styles.xml`),
    from1904,
  };
}
