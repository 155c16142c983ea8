import assert from "node:assert/strict";
import { test } from "node:test";
import Papa from "papaparse";
import { decodeJson, parseJson } from "../../web/src/data/decode.ts";
import { csvBlob, csvChunks, textCell } from "../../web/src/export/csv.ts";

const VALUE = { title: '流量 "a\\b"', F: [[1e-7, -2.5], []], more: { on: true, off: null } };
const TEXT = JSON.stringify(VALUE, null, 2);

test("a JSON file reads the same however it is saved", () => {
  const utf16 = Buffer.from(`\ufeff${TEXT}`, "utf16le");
  const texts = [TEXT, `\ufeff${TEXT}`, TEXT.replaceAll("\n", "\r"), `\`\`\`json\n${TEXT}\n\`\`\`\n`];
  for (const bytes of [
    ...texts.map((text) => Buffer.from(text)),
    utf16,
    Buffer.from(utf16).swap16(),
    utf16.subarray(2),
  ]) {
    assert.deepEqual(decodeJson(bytes), VALUE);
  }
});

for (const [text, message] of [
  [" \n", /empty/],
  ['{\n "a": [1, 2,]\n}', /line 2, column 13.*No comma/],
  ['// model\n{"a": 1}', /line 1, column 1.*no comments/],
  ['{"a": NaN}', /column 7.*finite/],
  ["{“a”: 1}", /straight double quotes/],
  ['{"a": [1 2]}', /column 10/],
  ['{"a": [1', /ends before/],
  ['{"R": 1,\n"R": 2}', /R is given twice.*line 2/],
  ["[".repeat(100_000), /deeper than the limit/],
]) {
  test(`JSON like ${JSON.stringify(text.slice(0, 24))} is refused with its cause`, () => {
    assert.throws(() => parseJson(text), { name: "FilterlabError", message });
  });
}

test("CSV keeps every digit, leaves gaps empty and writes dates as ISO 8601", () => {
  const csv = csvChunks([
    { name: "day", values: [0, 86400], dates: true },
    { name: "stamp", values: [0.25, 60], dates: true },
    { name: "x1", values: [-1 / 3, Number.NaN] },
  ]);
  assert.equal(
    [...csv].join(""),
    "day,stamp,x1\n1970-01-01,1970-01-01T00:00:00.250Z,-0.3333333333333333\n1970-01-02,1970-01-01T00:01:00.000Z,\n",
  );
});

test("no name starts a formula in a spreadsheet, whichever separator it expects", () => {
  for (const name of ["=1+1", "+1", "-1", "@A1", "\t=1", " =1", "a;=1", 'a,"=1', "a\n=1"]) {
    for (const delimiter of [",", ";", "\t"]) {
      const cells = Papa.parse(`x,${textCell(name)},y`, { delimiter }).data.flat();
      assert.ok(
        cells.every((cell) => !/^\s*[=+\-@]/.test(cell)),
        JSON.stringify(cells),
      );
    }
  }
  assert.deepEqual(Papa.parse(textCell('流量, "raw"'), { delimiter: "," }).data, [['流量, "raw"']]);
});

test("a downloaded CSV is marked as UTF-8, and has every row", async () => {
  const bytes = Buffer.from(await csvBlob([{ name: "x", values: new Float64Array(10_000) }]).arrayBuffer());
  assert.equal(bytes.toString(), `\ufeffx\n${"0\n".repeat(10_000)}`);
});
