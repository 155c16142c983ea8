import assert from "node:assert/strict";
import { test } from "node:test";
import { selectColumns } from "../../web/src/data/select.ts";
import { readTable } from "../../web/src/data/table.ts";

const GAP = Number.NaN;
const FLOW = [1120.5, -3.25, GAP, 12100];
const CLEAN = "year,flow\n1871,1120.5\n1872,-3.25\n1873,\n1874,12100\n";

const latin = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(text, "utf16le");
const hex = (digits) => Buffer.from(digits, "hex");
const body = CLEAN.slice(CLEAN.indexOf("\n") + 1);

function read(content, name = "flow", options = {}) {
  const table = readTable(Buffer.from(content), options);
  const { recording, notes } = selectColumns(table, { y: [name] });
  return { table, values: [...recording.y[0]], codes: [...table.notes, ...notes].map((note) => note.code) };
}

/** Each form of the clean file: its content, the notes that it must give, and the name of its column. */
const FORMS = {
  "a clean file": [CLEAN],
  semicolons: [CLEAN.replaceAll(",", ";")],
  tabs: [CLEAN.replaceAll(",", "\t")],
  bars: [CLEAN.replaceAll(",", "|")],
  "full-width commas": [CLEAN.replaceAll(",", "，")],
  "spaces after the commas": ['year, "flow"\n1871, "1120.5"\n1872, -3.25\n1873, \n1874, 12100 \n'],
  "single spaces": ["year flow\n1871 1120.5\n1872 -3.25\n1873 NA\n1874 12100\n"],
  "aligned spaces with empty cells": [
    "year     flow   n\n1871   1120.5   1\n1872    -3.25\n1873            3\n1874    12100   4\n",
  ],
  "aligned names of several words": [
    "the year   mean flow\n1871       1120.5\n1872       -3.25\n1873\n1874       12100\n",
    [],
    "mean flow",
  ],
  "a printed pandas frame": [
    "   year      flow\n0  1871   1120.50\n1  1872     -3.25\n2  1873       NaN\n3  1874  12100.00\n",
  ],
  "R's row numbers": ['"year" "flow"\n"1" 1871 1120.5\n"2" 1872 -3.25\n"3" 1873 NA\n"4" 1874 12100\n'],
  "a sep= line": [`sep=;\n${CLEAN.replaceAll(",", ";")}`],
  "Windows line ends": [CLEAN.replaceAll("\n", "\r\n")],
  "old Mac line ends": [CLEAN.replaceAll("\n", "\r")],
  "doubled carriage returns": [CLEAN.replaceAll("\n", "\r\r\n")],
  "mixed line ends": ["year,flow\r\n1871,1120.5\n1872,-3.25\r1873,\r\n1874,12100"],
  "a range pasted from a spreadsheet": [
    "year\tflow\r\n1871\t1,120.50\r\n1872\t-3.25\r\n1873\t\r\n1874\t12,100\r\n",
  ],
  "a code fence": [`\`\`\`csv\n${CLEAN}\`\`\`\n`],

  "UTF-8 with a mark": [`\ufeff${CLEAN}`],
  "UTF-16 with a mark": [utf16(`\ufeff${CLEAN}`)],
  "big-endian UTF-16": [utf16(`\ufeff${CLEAN}`).swap16()],
  "UTF-16 with no mark": [utf16(CLEAN)],
  "Chinese names": [`年份,流量\n${body}`, [], "流量"],
  GBK: [Buffer.concat([hex("c4eab7dd2cc1f7c1bf0a"), latin(body)]), ["encoding"], "流量"],
  "GBK that is also valid UTF-8": [Buffer.concat([hex("d0a1cab12cd6b50a"), latin(body)]), ["encoding"], "值"],
  "Windows-1252": [latin(`year,Größe \x80 °C\n${body}`), ["encoding"], "größe € °c"],

  "decimal commas": ["year;flow\n1871;1120,5\n1872;-3,25\n1873;\n1874;12100\n"],
  "quoted decimal commas": ['year,flow\n1871,"1120,5"\n1872,"-3,25"\n1873,\n1874,12100\n'],
  "decimal commas between spaces": ["year flow\n1871 1120,5\n1872 -3,25\n1873 NA\n1874 12100\n"],
  "decimal commas in one column": ["flow\n1120,5\n-3,25\nNA\n12100\n", ["one-column"]],
  "quoted thousands commas": ['year,flow\n1871,"1,120.5"\n1872,-3.25\n1873,\n1874,"12,100"\n'],
  "thousands points": ["year;flow\n1871;1.120,5\n1872;-3,25\n1873;\n1874;12.100\n"],
  "thousands spaces and apostrophes": ["year;flow\n1871;1\u00a0120,5\n1872;-3,25\n1873;\n1874;12’100\n"],
  exponents: ["year,flow\n1871,1.1205E+03\n1872,-325e-2\n1873,\n1874,+1.21D+04\n"],
  "a Unicode minus and full-width digits": [CLEAN.replace("-", "−").replace("12100", "１２１００")],

  "a title": [`The Nile, at Aswan\n\n${CLEAN}`, ["preamble"]],
  "a title padded with separators": [`The Nile,\n,\n${CLEAN}`, ["preamble"]],
  "a title with quotes": [`"Nile" flow, "raw\n${CLEAN}`, ["preamble"]],
  "details of the export": [`Station,12\nExported,2024-01-31\nBy,Ann\n\n${CLEAN}`, ["preamble"]],
  "comments above": [`# 1871, 1970; "raw\n% b\n${CLEAN}`],
  "a comment among the rows": [CLEAN.replace("1873", "# 1,2\n1873"), ["comments"]],
  "names in a comment": [`# year,flow\n${body}`],
  "a units row": [`year,flow\n-,10^8 m3\n${body}`, ["units"]],
  "a units row of dashes": [`year,flow\n,-\n${body}`, ["units"]],
  "a units row with a number": [`year,flow\ns,1\n${body}`, ["units"]],
  "a row of unknown units": [`year,flow\nanno,buckets\n${body}`, ["preamble"]],
  "group names above the names": [`Egypt,\n${CLEAN}`, ["preamble"]],
  "a unit in the name": [`year,Flow (m³/s)\n${body}`],
  "no header": [body, ["no-header"], "2"],
  "numbers as names": [`year,2024\n${body}`, ["numbered-header"], "2024"],
  "blank lines": [`\n\n${CLEAN.replace("1872", "  \n1872")}\n\n`, ["blank-skipped"]],
  "a row of separators between two years": [CLEAN.replace("1872", ",\n1872"), ["blank-skipped"]],
  "a row of separators in place of a year": [CLEAN.replace("1873,", ","), ["blank-gaps"]],
  "rows of separators below": [`${CLEAN},\n,\n`],
  "trailing separators": [CLEAN.replaceAll("\n", ",,\n")],
  "trailing separators in the data only": [`year,flow\n${body.replaceAll("\n", ",\n")}`],
  "a short row": [CLEAN.replace("1873,", "1873"), ["short-rows"]],
  "a total and a remark below": [`${CLEAN}Total,13217.25\n\nSource: Cobb, 1978, p. 249\n`, ["footer"]],
  "names in another case, with spaces": [CLEAN.replace("year,flow", " YEAR , Flow "), [], " fLOW"],
  "a line break in a quoted cell": [
    'year,note,flow\n1871,"a,\n""b""",1120.5\n1872,,-3.25\n1873,c,\n1874,,12100\n',
    ["line-breaks"],
  ],
  "stray quotes in a text": ['year,note,flow\n1871,"open,1120.5\n1872,5" pipe,-3.25\n1873,c,\n1874,,12100\n'],
  "a blank line in one column": ["flow\n1120.5\n-3.25\n\n12100\n\n", ["blank-gaps"]],
  "pandas' gap in one column": ['flow\n1120.5\n-3.25\n""\n12100\n'],
  "one column with a title and a unit": [
    "Station 12, Aswan\nflow\nm3/s\n1120.5\n-3.25\nNA\n12100\n",
    ["preamble", "units"],
  ],
};

for (const mark of ["NA", "NaN", "null", "#N/A", "n/a", "None", "-", '""', " "]) {
  FORMS[`${mark} as a gap`] = [CLEAN.replace("1873,", `1873,${mark}`)];
}

for (const [form, [content, notes = [], name = "flow"]] of Object.entries(FORMS)) {
  test(`reads ${form}`, () => {
    const { values, codes } = read(content, name);
    assert.deepEqual(values, FLOW);
    assert.deepEqual(codes, notes);
  });
}

for (const [form, content, name, expected] of [
  ["in the first rows", "t,y\n1,\n2,NA\n3,5\n", "y", [GAP, GAP, 5]],
  ["in the last rows", "t,y\n1,5\n2,NA\n3,\n", "y", [5, GAP, GAP]],
  ["in every row", "t,y\n1,\n2,\n", "y", [GAP, GAP]],
  ["in every row of one column", "y\nNA\nNA\n", "y", [GAP, GAP]],
  ["in a first column", "y,z\n#N/A,1\n5,2\n,3\n", "y", [GAP, 5, GAP]],
  ["in all channels of a row", "a,b\n1,2\n,\n3,4\n", "b", [2, GAP, 4]],
  ["in a row with no time", "t\ty\n1\t5\n\t\n3\t7\n", "y", [5, GAP, 7]],
  ["at the start of one column", "y\n\n#N/A\n5\n", "y", [GAP, GAP, 5]],
  ["at the start of a file with no header", "NA\n5\n6\n", "1", [GAP, 5, 6]],
  ["beside a text column", "name,y\na,\nb,5\nc,\n", "y", [GAP, 5, GAP]],
  ["for longer than the sample", `y\n${"NA\n".repeat(500)}5\n`, "y", [...Array(500).fill(GAP), 5]],
]) {
  test(`gaps ${form} shift no row`, () => assert.deepEqual(read(content, name).values, expected));
}

for (const [form, content, expected] of [
  ["three decimals between commas", "t,y\n1,1.234\n2,2.500\n3,963\n", [1.234, 2.5, 963]],
  ["three decimals in one column", "y\n1.234\n2.500\n", [1.234, 2.5]],
  ["three decimals between tabs", "t\ty\n1\t1.234\n2\t2.500\n", [1.234, 2.5]],
  ["thousands, where another column has points", 't,y\n0.5,"1,234"\n1.5,963\n', [1234, 963]],
  ["three decimals, where another column has commas", "t;y\n0,5;1,234\n1,5;963\n", [1.234, 963]],
  ["thousands commas beside smaller whole numbers", 't,y\n1,"1,120"\n2,963\n', [1120, 963]],
  ["thousands points beside smaller whole numbers", "t;y\n1;1.120\n2;963\n", [1120, 963]],
  ["whole numbers under a title with a number", "Station 12\nt,y\n1871,1120\n1872,963\n", [1120, 963]],
  ["a dash for a unit in one column", "y\n-\n5\n6\n", [5, 6]],
  ["a dash for a first gap, where it marks others", "y\n-\n5\n-\n6\n", [GAP, 5, GAP, 6]],
  ["a Markdown table", "| t | y |\n| --- | ---: |\n| 1 | 5 |\n| 2 | 6 |\n", [5, 6]],
  ["a remark with other separators", "t;y;note\n1;5;a, b, 3\n2;6;d, 4, 55555\n", [5, 6]],
  ["one row", "t,y\n1,5\n", [5]],
  ["whole numbers under two names", "x,y\n7,250\n3,125\n", [250, 125]],
  ["a time with a space in it", "time y\n2024-01-01 10:00 5\n2024-01-01 11:00 6\n", [5, 6]],
  ["a date and a time under two names", "date time y\n2024-01-01 10:00 5\n2024-01-01 11:00 6\n", [5, 6]],
  ["a column beside a damaged one", 't,y,z\n1,5,oops\n2,6,"1,234"\n3,7,8\n', [5, 6, 7]],
  ["a column in which every row is a mean", "stat,y\nmean,5\nmean,6\nmean,7\n", [5, 6, 7]],
]) {
  test(`reads ${form} with no option`, () => assert.deepEqual(read(content, "y").values, expected));
}

/** Each ambiguous file: the option that the refusal names, and the values under each setting of it. */
for (const [content, name, option, ...settings] of [
  ['y\n"1,234"\n"2,500"\n', "y", "decimal", ["point", [1234, 2500]], ["comma", [1.234, 2.5]]],
  ["y\n1,234\n963\n", "y", "decimal", ["point", [1234, 963]], ["comma", [1.234, 963]]],
  ["t\ty\n1\t1,234\n2\t2,500\n", "y", "decimal", ["point", [1234, 2500]], ["comma", [1.234, 2.5]]],
  ["t;y\n1;1.123\n2;963\n", "y", "decimal", ["point", [1.123, 963]], ["comma", [1123, 963]]],
  ["y\n1.120\n963\n", "y", "decimal", ["point", [1.12, 963]], ["comma", [1120, 963]]],
  ["12,5\n13,1\n12,9\n", "1", "delimiter", [",", [12, 13, 12]], ["", [12.5, 13.1, 12.9]]],
]) {
  test(`asks for ${option} in ${JSON.stringify(content)}`, () => {
    assert.throws(() => read(content, name), { path: option, code: "ambiguous", message: /ambiguous/ });
    for (const [value, expected] of settings) {
      assert.deepEqual(read(content, name, { [option]: value }).values, expected);
    }
  });
}

test("says so when only the semicolons speak for a decimal comma", () => {
  const { values, codes } = read("t;y\n1;1,234\n2;2,500\n", "y");
  assert.deepEqual([values, codes], [[1.234, 2.5], ["decimal"]]);
});

for (const [form, content, message] of [
  ["a bad cell", "Title\n\nt,y\n1,5\n2,abc\n3,7\n", /Line 5, column 2 \(y\): “abc” is not a number/],
  ["a bad first cell", "t,y\n1,abc\n2,6\n3,7\n", /Line 2, column 2/],
  ["a bad first cell in one column", "y\n5m\n6\n7\n", /Line 2, column 1/],
  ["a word before a whole number", "t,y\n1871,about 1120\n1872,1160\n1873,963\n", /Line 2, column 2/],
  ["a word before the first number of one column", "y\nabout 5.5\n6\n7\n", /Line 2, column 1/],
  ["units that differ from row to row", "t,y\n1,5 m\n2,6 km\n", /Line 2, column 2.*“5 m”/],
  ["a space in a number", "t,y\n1,5\n2,12 13\n3,4\n", /Line 3, column 2/],
  ["a logger's error in the first row", "site,y\na,ERR\nb,6\nc,7\n", /Line 2, column 2/],
  ["a bad last cell in one column", "y\n5\n6\nabc\n", /Line 4, column 1/],
  ["a bad cell below a line break", 't,n,y\n1,"a\nb",5\n2,c,0x10\n3,d,7\n', /Line 4, column 3/],
  ["a spreadsheet's error", "y,t\n5,1\n#DIV/0!,2\n7,3\n", /Line 3.*#DIV\/0!/],
  ["an infinite value", "t,y\n1,5\n2,1e999\n3,7\n", /Line 3.*infinite/],
  ["a date among numbers", "t,y\n1,5\n2,2024-01-02\n3,7\n", /Line 3/],
  ["a repeated header", "t,y\n1,5\nt,y\n2,6\n", /Line 3/],
  ["two decimal marks", "t;y\n1;1.5\n2;2,5\n", /Line 3.*another decimal mark/],
  ["an unquoted decimal comma", "t,y\n1,5\n2,6,5\n3,7\n", /Line 3 has 3 cells/],
  ["unquoted decimal commas throughout", "t,y\n1,5,5\n2,6,5\n", /Line 2 has 3 cells/],
  ["a missing value between single spaces", "t y z\n1 5 7\n2 8\n3 5 7\n", /Line 3 has 2 values/],
  ["an unknown column", "t,flow\n1,5\n", /no column “y”.*1 \(t\), 2 \(flow\)/],
  ["a name used twice", "y,y\n1.5,5\n", /Columns 1 and 2/],
  ["an empty file", "", /empty/],
  ["a header alone", "t,y\n", /no rows/],
  ["a workbook", hex("504b0304140000"), /workbook/],
  ["an image", hex("89504e470d0a1a0a0000000d49484452000000010000000108"), /not a text file/],
]) {
  test(`refuses ${form}`, () => {
    assert.throws(
      () => read(content, "y"),
      (error) => {
        assert.match(error.message, message);
        assert.match(error.text.zh, /[\u4e00-\u9fff]/);
        return error.name === "FilterlabError";
      },
    );
  });
}

test("options override what the reader would work out", () => {
  assert.deepEqual(read("y\n5\n-999.0\nERR\n6\n", "y", { missing: ["-999", "err"] }).values, [
    5,
    GAP,
    GAP,
    6,
  ]);
  assert.deepEqual(read("y\n5\n-999\n", "y").codes, ["sentinel"]);
  assert.deepEqual(read("y\n5\n\n6\n", "y", { blankRows: "skip" }).values, [5, 6]);
  assert.deepEqual(read("t,y\n1,5\n\n3,6\n", "y", { blankRows: "gap" }).values, [5, GAP, 6]);
  assert.deepEqual(read("7,8\n400,500\n1,-5\n", "500", { headerLine: 2 }).values, [-5]);
  assert.deepEqual(read(hex("f0e5eae00a350a"), "река", { encoding: "windows-1251" }).values, [5]);
});

test("tells of a row with a separator too many, and of empty rows that it leaves out", () => {
  assert.deepEqual(read("t,y,z\n1,5,\n2,1,234,\n3,7,\n", "y").codes, ["long-rows"]);
  assert.deepEqual(read("a,b\n1.5,2\n,\n", "a").codes, ["blank-below"]);
});

test("a lone name may look a little like a gap or a number", () => {
  for (const name of ["Na", "2m_temp"]) assert.deepEqual(read(`${name}\n5\n6\n`, name).values, [5, 6]);
});

test("keeps units and a preview", () => {
  const { table } = read(`year,flow\n[a],[m³]\n${body}`);
  assert.equal(table.columns[1].unit, "m³");
  assert.deepEqual(table.preview[1], ["1872", "-3.25"]);
  assert.deepEqual([...table.lines], [3, 4, 5, 6]);
});

test("reads across the pieces in which a long file is decoded", () => {
  const expected = Array.from({ length: 40_000 }, (_, row) => row / 8);
  const rows = expected.map((value) => `"水\r\n位",${value}\r\n`).join("");
  for (const padding of ["", " ", "  ", "   "]) {
    assert.deepEqual(read(`note,y${padding}\r\n${rows}`, "y").values, expected);
  }
});

test("refuses a file past a limit before it reads the rows", () => {
  const onProgress = () => assert.fail("rows were read");
  const refuses = (bytes, message) =>
    assert.throws(() => readTable(bytes, { onProgress }), { code: "limit", message });
  refuses(new Uint8Array(500e6 + 1), /500 MB/);
  refuses(Buffer.alloc(2 * 10_000_001, "1\n"), /more rows than the limit of 10000000/);
  refuses(Buffer.from(`${"1.5,".repeat(2000)}1\n`), /2001 columns/);
  refuses(Buffer.from(`${"a,".repeat(999)}a\n${"1.5,2\n".repeat(100_001)}`), /cells/);
  refuses(Buffer.alloc(2e6, "1"), /Line 1 is longer/);
});
