import assert from "node:assert/strict";
import { test } from "node:test";
import { strToU8, zipSync } from "fflate";
import { readTableFile } from "../../web/src/data/file.ts";
import { selectColumns } from "../../web/src/data/select.ts";
import { logBytes, workbookOf } from "../support/tables.ts";

const GAP = Number.NaN;
const utc = (iso) => Date.parse(iso) / 1000;
const read = (content, options) => readTableFile(Buffer.from(content), options);
const valuesOf = (table, name) => [...selectColumns(table, { y: [name] }).recording.y[0]];
const timesOf = (table, y, time) => [...selectColumns(table, { y: [y], time }).recording.time.values];
const codesOf = (table) => table.notes.map(({ code }) => code);

const point = (second, inside = "") =>
  `<trkpt lon='-0.12${second}' lat="51.50${second}"><time>2024-05-01T10:00:0${second}+02:00</time>${inside}</trkpt>`;
const heart = (rate) =>
  `<extensions><g:TrackPointExtension><g:hr>${rate}</g:hr></g:TrackPointExtension></extensions>`;
const RIDE = `<?xml version="1.0"?>
<!-- <trkpt lat="0" lon="0"/> -->
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:g="urn:example">
<metadata><time>2020-01-01T00:00:00Z</time></metadata>
<wpt lat="1" lon="2"><name>Caf&#233; &amp; bar</name></wpt>
<trk><name><![CDATA[<Ride>]]></name><trkseg>
${point(1, "<ele> 10.125 </ele><name>7</name>")}
${point(2, heart(120))}
</trkseg><trkseg/></trk><trk><trkseg>
${point(3, `<ele>12</ele>${heart(125)}`)}
</trkseg></trk></gpx>
`;

test("reads the segments of a GPX file in order, with their extensions", async () => {
  for (const content of [RIDE, RIDE.replaceAll("\n", ""), Buffer.from(`\ufeff${RIDE}`, "utf16le")]) {
    const table = await read(content);
    assert.equal(String(table.columns.map(({ name }) => name)), "time,lat,lon,ele,hr,segment");
    assert.deepEqual(valuesOf(table, "latitude"), [51.501, 51.502, 51.503]);
    assert.deepEqual(valuesOf(table, "lon"), [-0.121, -0.122, -0.123]);
    assert.deepEqual(valuesOf(table, "ele"), [10.125, GAP, 12]);
    assert.deepEqual(valuesOf(table, "hr"), [GAP, 120, 125]);
    assert.deepEqual(valuesOf(table, "segment"), [1, 1, 2]);
    assert.equal(timesOf(table, "lat", "time")[0], utc("2024-05-01T08:00:01Z"));
    assert.deepEqual(codesOf(table), ["segments", "other-points"]);
  }
  assert.deepEqual([...(await read(RIDE)).lines], [7, 8, 10]);
});

test("reads a route, or waypoints, where there is no track", async () => {
  const points = (name) => `<${name} lat="1.5" lon="2"/><${name} lat="2.5" lon="3"/>`;
  for (const body of [`<rte>${points("rtept")}</rte>`, points("wpt")]) {
    assert.deepEqual(valuesOf(await read(`<gpx>${body}</gpx>`), "lat"), [1.5, 2.5]);
  }
  await assert.rejects(read("<gpx></gpx>"), { message: /no track points/ });
});

test("keeps the whole points of a GPX file that stops short, unless reading is strict", async () => {
  const cut = RIDE.slice(0, RIDE.indexOf("<ele>12") + 6);
  const table = await read(cut);
  assert.deepEqual(valuesOf(table, "lat"), [51.501, 51.502]);
  assert.match(table.notes.at(-1).text.en, /stops short, on line 10/);
  await assert.rejects(read(cut, { strict: true }), { message: /stops short/ });
  await assert.rejects(read(RIDE.replace("</ele>", "</el>")), { message: /^Line 7: .*damaged/ });
});

test("expands no entity of a GPX file, and limits its depth and its texts", async () => {
  const declared = `<!DOCTYPE gpx [<!ENTITY a "5">]><gpx><wpt lat="&a;" lon="1"/></gpx>`;
  await assert.rejects(async () => valuesOf(await read(declared), "lat"), { name: "FilterlabError" });
  await assert.rejects(read(`<gpx>${"<a>".repeat(100)}`), { code: "limit" });
  await assert.rejects(read(`<gpx>${"x".repeat(2e6)}</gpx>`), { code: "limit" });
});

// sheets.xlsx was written by XlsxWriter, and from-1904.xlsx by openpyxl.
test("passes over a cover and a hidden sheet, and reads titles, units, dates and formulas", async () => {
  const table = await read(logBytes("sheets.xlsx"));
  assert.deepEqual([table.sheet, table.sheets], ["Run 1", ["About", "Scratch", "Run 1", "第二次"]]);
  assert.deepEqual(codesOf(table), ["sheet", "preamble", "units", "footer"]);
  assert.deepEqual([...table.lines], [6, 7, 8, 9, 10]);
  assert.deepEqual(valuesOf(table, "Flow"), [1.234, 2.5, 963, 4.125, 5]);
  assert.deepEqual(valuesOf(table, "Age"), [40, 41, 42, 43, 44]);
  assert.deepEqual(valuesOf(table, "Doubled"), [2.468, 5, GAP, 8.25, 10]);
  assert.match(table.columns[3].notes[0].text.en, /line 8 \(“#DIV\/0!”\)/);
  const start = utc("2024-03-01T23:59:58Z");
  assert.deepEqual(
    timesOf(table, "Flow", "When"),
    [0, 1, 2, 3, 4].map((second) => start + second),
  );
  assert.deepEqual(
    valuesOf(await read(logBytes("sheets.xlsx"), { headerLine: 4 }), "Age"),
    [40, 41, 42, 43, 44],
  );
});

test("reads the sheet that is chosen, by name or by number", async () => {
  for (const sheet of ["第二次", "4"]) {
    const table = await read(logBytes("sheets.xlsx"), { sheet });
    assert.deepEqual(valuesOf(table, "level"), [7.5, 8.25, GAP, 9]);
    assert.deepEqual(
      timesOf(table, "level", "elapsed"),
      [23, 24, 25, 26].map((hours) => 3600 * hours),
    );
    assert.deepEqual(codesOf(table), []);
  }
  await assert.rejects(read(logBytes("sheets.xlsx"), { sheet: "Run 2" }), {
    path: "sheet",
    message: /3 \(Run 1\)/,
  });
  await assert.rejects(read(logBytes("sheets.xlsx"), { sheet: "about" }), {
    path: "sheet",
    message: /About.*no rows/,
  });
});

test("reads dates that count from 1904, and tells of formulas that were never worked out", async () => {
  const table = await read(logBytes("from-1904.xlsx"));
  assert.deepEqual(timesOf(table, "level", "day").slice(2), [utc("2024-02-29"), utc("2024-03-01")]);
  assert.deepEqual(codesOf(table), ["formulas"]);
  assert.throws(() => valuesOf(table, "sum"), { message: /#FORMULA!/ });
});

test("reads cells that have no address", async () => {
  const table = await read(
    workbookOf("<row><c><v>1</v></c><c><v>5.5</v></c></row><row><c/><c><v>6</v></c></row>"),
  );
  assert.deepEqual(valuesOf(table, "2"), [5.5, 6]);
});

test("refuses a workbook that is past a limit once unpacked, before it takes the memory", async () => {
  const cell = (row, column) => `<row r="${row}"><c r="${column}${row}"><v>1</v></c></row>`;
  await assert.rejects(read(workbookOf(cell(4e9, "A"))), { code: "limit", message: /rows/ });
  await assert.rejects(read(workbookOf(cell(1, "XFD"))), { code: "limit", message: /16384 columns/ });
  await assert.rejects(read(workbookOf(cell(1e6, "ZZ"))), { code: "limit", message: /cells/ });

  const stating = (size, level) => {
    const bytes = Buffer.from(workbookOf(cell(1, "A") + "<row/>".repeat(1000), level));
    // The directory at the archive's end gives a file's unpacked size 22 bytes before its name.
    bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/s.xml") - 22);
    return bytes;
  };
  await assert.rejects(read(stating(600e6, 0)), { code: "limit", message: /Unpacked.*500 MB/ });
  await assert.rejects(read(stating(100, 6)), { message: /damaged/ });
});

test("refuses other archives and old workbooks by what they are", async () => {
  await assert.rejects(read(zipSync({ "a.csv": strToU8("y\n1\n") })), { message: /an archive/ });
  await assert.rejects(read(Buffer.from("d0cf11e0a1b11ae1", "hex")), {
    message: /save the data as CSV or as \.xlsx/,
  });
  await assert.rejects(read(logBytes("workbook.xlsx").subarray(0, 3000)), { message: /damaged/ });
});

test("tells of an option that the format has no use for", async () => {
  assert.deepEqual(codesOf(await read("y\n1\n", { sheet: "2" })), ["unused-option"]);
  assert.ok(codesOf(await read(logBytes("track.gpx"), { headerLine: 1 })).includes("unused-option"));
});
